"""What is accepted, and when. Interval 1 starts at 08:00 on DAY, and its gate closes at 06:00."""

from datetime import timedelta
from decimal import Decimal

import pytest

from apps.core.errors import Invalid, Refused
from apps.wem.balancing import selectors, services
from apps.wem.balancing.models import Submission
from apps.wem.rules.balancing import cautions
from apps.wem.rules.results import LfasResult, LfasSide
from apps.wem.rules.standing import Fuel, PriceLimits
from apps.wem.rules.submissions import Cause, Purpose
from tests.wem import market
from tests.wem.balancing.offers import offer, start, submit, submit_usual
from tests.wem.market import DAY, NOW, at

pytestmark = pytest.mark.usefixtures("wem")
LATE = at("07:00", DAY)
GAS = Fuel.NON_LIQUID
NEXT_DAY = DAY + timedelta(days=1)


def refusal(*args, **details):
    before = Submission.objects.count()
    with pytest.raises(Invalid) as caught:
        submit(*args, **details)
    assert Submission.objects.count() == before
    return [(problem.source, problem.clause.removeprefix("WEM ")) for problem in caught.value.problems]


def first_prices(code, day=DAY):
    return [each.tranches[0].price if each else None for each in selectors.offers_on(day)[code]]


def test_invalid_submissions_are_refused_with_their_clauses():
    first = "ranges.0.tranches.0"
    cases = [
        ("DUAL", offer(("324.01", 100)), f"{first}.price", "7A.2.4(c)"),
        ("DUAL", offer(("738.01", 100, Fuel.LIQUID)), f"{first}.price", "7A.2.4(c)"),
        ("DUAL", offer(("-1000.01", 100)), f"{first}.price", "7A.2.4(c)"),
        ("DUAL", offer(("1.005", 100)), f"{first}.price", "7A.2.4(a)"),
        ("DUAL", offer(("NaN", 100)), f"{first}.price", "7A.2.4(a)"),
        ("DUAL", offer((1, -1), (2, 101)), f"{first}.mw", "7A.2.4(a)"),
        ("DUAL", offer((1, 100, Fuel.DUAL)), f"{first}.fuel", "7A.2.4(d)"),
        ("ALONE", offer((400, 50, Fuel.LIQUID)), f"{first}.fuel", "7A.2.4(d)"),
        ("ALONE", offer((738, 50, GAS, Purpose.LFAS)), f"{first}.purpose", "7A.2.4(a)"),
        ("DUAL", offer((1, 100), ramp=0), "ranges.0.ramp_mw_per_minute", "7A.2.4(e)"),
        ("DUAL", offer((1, 100), ramp=11), "ranges.0.ramp_mw_per_minute", "7A.2.4(e)"),
        ("DUAL", offer((1, 90), unavailable=5), "ranges.0.tranches", "7A.2.4A"),
        ("DUAL", offer((1, 100), last=49), "ranges.0", "7A.2.4(a)"),
        ("WIND", offer((1, 10), (2, 10)), "ranges.0.tranches", "7A.2.4B"),
        ("WIND", offer((1, 61)), "ranges.0.tranches", "7A.2.4B"),
        ("PORTFOLIO", offer((1, 301)), "ranges.0.tranches", "7A.2.4C"),
        ("PORTFOLIO", offer((1, 30, GAS, Purpose.OTHER_ANCILLARY)), f"{first}.price", "7A.2.9(c)"),
        ("COAL", offer((1, 200)), "facility", "7A.2.1"),
    ]
    for code, given, source, clause in cases:
        assert refusal(code, given) == [(source, clause)], given
    assert len(refusal("DUAL", offer((400, 10), ramp=11), when=LATE)) == 4
    submit("DUAL", offer((-1000, 40), (324, 20), (738, 20, Fuel.LIQUID), (738, 10, GAS, Purpose.LFAS), unavailable=10))


def test_a_later_submission_replaces_only_what_it_covers():
    submit("ALONE", offer((60, 50), last=6))
    receipt = submit("ALONE", offer((70, 50), first=3, last=4), when=at("13:00"))
    assert receipt.warnings == ["There is no submission for intervals 7 to 48 of 2025-01-30. (WEM 7A.2.1)"]
    spans = [
        (each.first, each.last, each.tranches[0].price) for each in selectors.submission_in_force("ALONE", DAY).ranges
    ]
    assert spans == [(1, 2, 60), (3, 4, 70), (5, 6, 60)]


def test_the_gate_closes_two_hours_ahead_but_a_repeat_is_no_fault():
    submit("ALONE", offer((60, 50)), when=at("05:59:59", DAY))
    assert refusal("ALONE", offer((61, 50)), when=at("06:00", DAY)) == [("ranges.0", "7A.2.10A")]
    submit("ALONE", offer((60, 50), last=5), offer((61, 50), first=6), when=start(1))
    assert first_prices("ALONE")[4:6] == [60, 61]
    assert not Submission.objects.filter(is_late=True).exists()


def test_a_constraint_may_change_quantities_after_the_gate_but_no_price():
    submit_usual()
    late = {"when": LATE, "cause": Cause.INTERNAL_CONSTRAINT}
    assert refusal("DUAL", offer((46, 50), unavailable=50), **late) == [("ranges.0", "7A.2.10(a)")]
    assert refusal("DUAL", offer((45, 10), (90, 80), unavailable=10), **late) == [("ranges.0", "7A.2.10(a)")]
    assert refusal("DUAL", offer(unavailable=100), when=start(1), cause=late["cause"]) == [("ranges.0", "7A.2.10A")]
    assert refusal("DUAL", offer((45, 100)), when=LATE, cause=Cause.INTERMITTENT_SOURCE) == [("cause", "7A.2.10(d)")]
    assert refusal("DUAL", offer((45, 100)), when=LATE, cause=Cause.LIQUID_FUEL) == [("cause", "7A.2.10")]
    assert refusal("WIND", offer((-9, 55)), when=LATE, cause=Cause.INTERMITTENT_SOURCE) == [("ranges.0", "7A.2.10(d)")]

    submit("DUAL", offer((45, 30), unavailable=70, ramp=2), **late)
    submit("WIND", offer((-10, 55)), when=LATE, cause=Cause.INTERMITTENT_SOURCE)
    receipt = submit("ALONE", offer((-1000, 50)), when=LATE, cause=Cause.OPERATING_INSTRUCTION)

    assert "7A.2.10(c)" in receipt.warnings[0]
    assert Submission.objects.filter(is_late=True).count() == 3


def test_the_portfolio_has_its_own_times():
    submit("PORTFOLIO", offer((20, 300)), when=at("14:00"))  # the first for these intervals
    for time_of_day in ("14:59", "16:00", "22:00"):
        assert refusal("PORTFOLIO", offer((21, 300)), when=at(time_of_day)) == [("ranges.0", "7A.2.9(d)")]
    submit("PORTFOLIO", offer((22, 300)), when=at("15:59"))
    submit("PORTFOLIO", offer((23, 300)), when=at("03:59", DAY))
    assert refusal("PORTFOLIO", offer((24, 300), first=11), when=at("09:00", DAY)) == [("ranges.0", "7A.2.9(d)")]
    submit("PORTFOLIO", offer((24, 300), first=12), when=at("09:00", DAY))  # from 13:30
    assert first_prices("PORTFOLIO")[10:12] == [23, 24]


def test_a_forced_outage_lets_the_portfolio_change_outside_them():
    market.change("GAS", fuel=Fuel.DUAL)
    submit_usual()
    cut = offer((30, 200), unavailable=100, first=8)  # from 11:30
    liquid = offer((20, 100), (600, 100, Fuel.LIQUID), unavailable=100, last=4)
    forced = {"when": LATE, "cause": Cause.FORCED_OUTAGE, "explanation": "A tube leak at 06:40, for a day"}
    on_liquid = forced | {"cause": Cause.LIQUID_FUEL}
    assert refusal("PORTFOLIO", cut, **forced) == [("ranges.0", "7A.2.9(e)")]
    assert refusal("PORTFOLIO", liquid, **on_liquid) == [("ranges.0", "7A.2.9(f)")]

    market.outage("COAL", 100, known_at=at("06:45", DAY))

    assert refusal("PORTFOLIO", cut, **forced | {"explanation": " "}) == [("explanation", "7A.2.12")]
    assert refusal("PORTFOLIO", offer((30, 200), first=7), **forced) == [("ranges.0", "7A.2.9(e)")]
    assert refusal("PORTFOLIO", offer((30, 200), last=4), **on_liquid) == [("ranges.0", "7A.2.9(f)")]
    submit("PORTFOLIO", cut, **forced)
    submit("PORTFOLIO", liquid, **on_liquid)
    assert refusal("PORTFOLIO", offer((31, 200), first=8), **forced) == [("ranges.0", "7A.2.9(e)")]


def test_a_standing_submission_cannot_get_round_a_gate():
    submit_usual(standing_from=DAY)
    newer = submit("ALONE", offer((70, 50)), standing_from=DAY, when=LATE)
    submit("PORTFOLIO", offer((25, 300)), standing_from=DAY, when=LATE)
    assert "does not change intervals 1 to 3 of 2025-01-30" in newer.warnings[0]
    assert (set(first_prices("PORTFOLIO")), set(first_prices("PORTFOLIO", NEXT_DAY))) == ({20}, {25})

    services.withdraw(newer.id, at=at("08:00", DAY), by=market.user("holder"))

    assert first_prices("ALONE")[:7] == [60, 60, 60, 70, 70, None, None]
    assert set(first_prices("ALONE", DAY + timedelta(days=9))) == {None}
    with pytest.raises(Refused, match="was withdrawn"):
        services.withdraw(newer.id, at=at("08:00", DAY), by=None)


def test_a_day_outranks_a_weekday_which_lies_over_every_day():
    daily = submit("ALONE", offer((80, 50), last=1), trading_date=NEXT_DAY)
    submit("ALONE", offer((60, 50)), standing_from=DAY)
    fridays = submit("ALONE", offer((70, 50), last=2), standing_from=DAY, weekday=4)
    assert (first_prices("ALONE")[:3], first_prices("ALONE", NEXT_DAY)[:3]) == ([60, 60, 60], [80, 70, 60])
    services.withdraw(fridays.id, at=NOW, by=None)
    assert first_prices("ALONE", NEXT_DAY)[:3] == [80, 60, 60]
    with pytest.raises(Refused, match="Only a standing"):
        services.withdraw(daily.id, at=NOW, by=None)


def test_warnings_for_tests_and_load_following():
    limits = PriceLimits(Decimal(-1000), Decimal(324), Decimal(738))
    sides = [LfasSide(Decimal(mw), None, (), {"DUAL": Decimal(mw)}, {}, {}, None) for mw in (20, 10)]
    results = [LfasResult(*sides, is_final=True)] * 3 + [LfasResult(*sides, is_final=False)]
    offers = [
        offer((-1000, 40), (738, 20)),
        offer((-1000, 39), (738, 20)),
        offer((-1000, 40), (738, 19)),
        offer((5, 1)),
    ]
    dual = market.facility("DUAL", "INDIE", market.SCHEDULED, 100, minimum_mw=Decimal(30))

    found = cautions.of_enablement(offers, range(1, 5), results, dual, limits)

    assert [(each.clause, each.detail[:14]) for each in found] == [
        ("WEM 7A.3.5(a)", "In interval 3,"),
        ("WEM 7A.3.5(b)", "In interval 2,"),
    ]
    (warning,) = cautions.of_instructions(offers, {1, 4}, limits)
    assert warning.clause == "WEM 7A.2.3"
    assert "covers interval 4," in warning.detail


def test_a_former_owners_standing_offer_is_neither_used_nor_shown():
    submit("ALONE", offer((60, 50)), standing_from=DAY)
    market.change("ALONE", NEXT_DAY, participant="INDIE")
    assert all(selectors.offers_on(DAY)["ALONE"])
    assert selectors.submission_in_force("ALONE", NEXT_DAY).ranges == ()
    assert not any(selectors.placed_on(NEXT_DAY))
