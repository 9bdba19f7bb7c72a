from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from apps.bulletin.reports.contents import regions
from apps.bulletin.reports.contents.span import Span
from apps.core import alerts, clock, market_settings
from apps.core.errors import Invalid
from apps.core.market_time import INTERVAL
from apps.core.models import Notice, Setting, User
from apps.core.products import Service
from apps.dispatch.models import Price
from apps.dispatch.pricing import selectors
from apps.dispatch.pricing.services import reviews
from apps.dispatch.selectors import cumulative, runs
from apps.dispatch.services import revisions, running
from apps.forecasting.models import ForecastKind
from apps.interventions.prices import jobs, services
from apps.operations import verification
from tests.markets import NOW, advance, at, forecast

pytestmark = pytest.mark.usefixtures("market")
TOMORROW, CAP = date(2025, 1, 3), 17500


def now():
    return {"at": clock.now(), "by": None}


def settle_on(**values):
    for key, value in values.items():
        Setting.objects.at(NOW).filter(key=key).update(value=value)


def run(*ends):
    return [running.dispatch_interval(end, at=end - INTERVAL) for end in ends][-1]


def carry(*ends):
    return [running.record_missed(end, at=end) for end in ends][-1]


def spot(region="SOUTH"):
    return [price.energy for price in runs.current_prices().filter(region=region).reverse()]


def titles():
    return list(Notice.objects.order_by("number").values_list("title", flat=True))


def refused(clause):
    return pytest.raises(Invalid, check=lambda error: error.problems[0].clause == clause)


@pytest.mark.parametrize(("threshold", "third"), [(200, 100), ("199.99", 60)])
def test_a_period_starts_once_the_previous_intervals_exceed_the_threshold(threshold, third):
    settle_on(cumulative_price_threshold=threshold, administered_price_cap=60)
    advance(2)
    assert spot() == [100, 100, third]
    assert cumulative.cumulative_prices(at("10:15"))["SOUTH"] == 300
    assert verification.verify().problems == []


def test_a_period_ends_only_with_a_trading_day_that_leaves_the_sum_low_enough():
    settle_on(cumulative_price_threshold=99, administered_price_cap=60)
    run(at("10:05"), at("10:10"))
    carry(at("04:05", TOMORROW))
    settle_on(cumulative_price_threshold=10_000)
    carry(at("04:00", "2025-01-04"), at("04:05", "2025-01-04"))
    assert spot() == [100, 60, 60, 60, 100]
    (period,) = selectors.administered_periods(NOW, at("10:10"))
    assert (period.start_at, period.end_at) == (at("10:05"), at("04:00", "2025-01-04"))
    assert titles() == [f"Administered prices {verb} in SOUTH" for verb in ("start", "continue", "end")]


def test_an_fcas_sum_starts_a_period_that_leaves_energy_alone():
    settle_on(cumulative_price_threshold=1000, administered_price_cap=60)
    run(at("10:05"))
    revisions.revise(at("10:05"), {"SOUTH": {Service.RAISEREG: Decimal(1001)}}, "Wrong", **now())
    price = carry(at("10:10")).prices.get(region="SOUTH")
    assert (price.energy, price.raisereg, price.cumulative[Service.RAISEREG]) == (100, 60, 2002)


def test_the_running_sum_follows_revisions_and_drops_the_week_old_price():
    run(at("10:05"), at("10:10"), at("10:15"))
    revisions.revise(at("10:10"), {"SOUTH": {Service.ENERGY: Decimal(7)}}, "Wrong", **now())
    ends = [at("10:20"), *(at(time, "2025-01-09") for time in ("10:00", "10:05", "10:10"))]
    sums = [carry(end).prices.get(region="SOUTH").cumulative[Service.ENERGY] for end in ends]
    assert sums == [307, 407, 407, 500]


def test_load_shedding_sets_the_cap_from_the_next_price_until_all_is_restored():
    run(at("10:05"))
    services.shed_load("SOUTH", 30, "Short.", **now())
    run(at("10:10"))
    services.restore_load("SOUTH", 10, **now())
    run(at("10:15"))
    with pytest.raises(Invalid, match="20 MW"):
        services.restore_load("SOUTH", 20.1, **now())
    services.restore_load("SOUTH", **now())
    carry(at("10:20"))
    assert spot() == [100, CAP, CAP, 100]
    assert [selectors.shed_mw(at(f"10:{minute}")) for minute in (10, 15, 20)] == [{"SOUTH": 30}, {"SOUTH": 20}, {}]
    assert verification.verify().problems == []
    Price.objects.filter(energy=CAP).update(energy=100)
    assert len(verification.verify().problems) == 2


@pytest.fixture
def flagged():
    """At 10:10 SOUTH's demand reads 1,000 MW, so its price goes from $20 to the cap and the line from 50 to 100 MW."""
    settle_on(review_flow_mw=49)
    forecast(ForecastKind.DEMAND, "SOUTH", 50)
    forecast(ForecastKind.DEMAND, "SOUTH", 1000, at("10:10"), 1)
    advance(1)
    return runs.runs().first()


def test_a_spike_with_steady_flows_is_not_flagged():
    forecast(ForecastKind.DEMAND, "SOUTH", 1000, at("10:10"), 1)
    advance(1)
    assert (spot(), list(selectors.reviews())) == ([100, CAP], [])


def test_a_flagged_interval_is_accepted_when_time_runs_out(flagged):
    assert titles() == ["Prices under review for 2025-01-02 10:10"]
    assert not jobs.run_due(at("10:35"))
    late = at("10:35") + timedelta(seconds=1)
    with refused("3.9.2B(f)"):
        reviews.accept(at("10:10"), "Sound.", at=late, by=None)
    assert [jobs.run_due(late), jobs.run_due(late)] == [True, False]
    assert selectors.reviews().get().outcome == "lapsed"
    assert not alerts.open_alerts().filter(key=reviews.ALERT).exists()


def test_accepted_prices_cannot_be_replaced(flagged):
    reviews.accept(at("10:10"), "Sound.", **now())
    with refused("3.9.2B(d)"):
        revisions.replace_prices(flagged, "Second thoughts.", **now())
    assert spot() == [20, CAP]


def test_only_the_interval_after_a_flagged_one_can_be_flagged_by_hand(flagged):
    carry(at("10:15"), at("10:20"))
    with refused("3.9.2B(c)"):
        reviews.flag(at("10:20"), "Likely.", **now())
    assert reviews.flag(at("10:15"), "Likely.", **now()).outcome == "pending"


def test_an_interval_under_review_does_not_stand_in_for_the_next(flagged):
    """10:10's spike would otherwise become 10:15's price too."""
    advance(1)
    after = runs.runs().first()
    with refused("3.9.2B(e)"):
        revisions.replace_prices(after, "A failed meter.", **now())
    revisions.replace_prices(flagged, "A failed meter.", **now())
    assert (spot(), revisions.effect_of_replacing(after, at=clock.now())) == ([20, 20, 20], [])


def test_replacing_an_unflagged_interval_first_makes_it_subject_to_review():
    forecast(ForecastKind.DEMAND, "SOUTH", 1000, at("10:10"), 1)
    advance(1)
    last = runs.runs().first()
    with pytest.raises(PermissionDenied):
        revisions.replace_prices(last, "A failed meter.", at=clock.now(), by=User.objects.get(username="alpha"))
    with pytest.raises(Invalid):
        revisions.replace_prices(last, " ", **now())
    assert (titles(), list(selectors.reviews())) == ([], [])
    revisions.replace_prices(last, "A failed meter.", **now())
    assert titles() == ["Prices under review for 2025-01-02 10:10", "Prices revised for 2025-01-02 10:10"]
    assert selectors.reviews().get().outcome == "replaced"
    assert not alerts.open_alerts().filter(key=reviews.ALERT).exists()


def test_a_replacement_is_reported_and_explained_everywhere(flagged, visit):
    revisions.replace_prices(flagged, "A failed meter.", **now())
    operator = visit("operator")
    assert "Write the report" in operator.get("/operations/prices/").text
    report = {"interval_end": "2025-01-02T10:10", "findings": "It read <high>.", "prevention": "A range check."}
    statuses = [operator.post("/api/v1/operations/prices/review-report/", report).status_code for _ in range(2)]
    assert statuses == [200, 422]
    assert "It read &lt;high&gt;." in visit().get("/interventions/prices/reviews/202501021010/").text
    row = visit().get("/api/v1/prices/?region=SOUTH").json()["results"][0]
    steps = [(step["rule"], step["after"]) for step in row["steps"]]
    assert (row["raw_price"], steps) == (150 * CAP, [("market_price_cap", CAP), ("replacement", 20)])
    assert visit().get("/api/v1/explore/202501021010/price/?region=SOUTH").json()["steps"] == row["steps"]
    for page in ("/explore/202501021010/?region=SOUTH", "/operations/runs/202501021010/", "/history/regions/SOUTH/"):
        assert "3.9.2B(e)" in operator.get(page).text
    assert verification.verify().problems == []


def test_a_replaced_price_still_obeys_an_administered_period():
    settle_on(cumulative_price_threshold=99, administered_price_cap=60)
    forecast(ForecastKind.DEMAND, "SOUTH", 1000, at("10:10"), 1)
    advance(1)
    revisions.replace_prices(runs.runs().first(), "A failed meter.", **now())
    assert (spot(), cumulative.cumulative_prices(at("10:10"))["SOUTH"]) == ([100, 60], 200)


@pytest.fixture
def suspended():
    """SOUTH's two prices, $20 and $100, make a schedule of $60."""
    forecast(ForecastKind.DEMAND, "SOUTH", 50, intervals=1)
    advance(1)
    return services.suspend("SOUTH", "jurisdiction", "An emergency.", **now())


def test_a_suspension_runs_from_its_own_interval_to_the_time_notified(suspended, visit):
    services.resume("SOUTH", at("10:30"), **now())
    services.resume("SOUTH", at("10:15"), **now())
    with refused("3.14.3(d)"):
        services.report_suspension(suspended.pk, "Fire.", "Little.", "Adequate.", **now())
    advance(2)
    assert spot() == [20, 60, 60, 100]
    assert [selectors.is_suspended("SOUTH", at(time)) for time in ("10:04", "10:05", "10:15")] == [False, True, False]
    services.report_suspension(suspended.pk, "Fire.", "Little.", "Adequate.", **now())
    page = visit().get(suspended.get_absolute_url())
    assert page.context["effects"] == [{"region": "SOUTH", "intervals": 2, "mean_before": 100, "mean_after": 60}]
    assert "Adequate." in page.text
    assert "2025-01-16" in page.text
    assert verification.verify().problems == []


def test_dispatch_pricing_returns_only_if_the_directing_jurisdiction_agrees(suspended):
    with refused("3.14.5(d)(3)"):
        services.choose_pricing("SOUTH", use_schedule=False, **now())
    services.choose_pricing("SOUTH", use_schedule=False, jurisdiction_agreed=True, **now())
    advance(1)
    assert (spot(), runs.current_prices().filter(region="SOUTH")[0].is_suspended) == ([20, 60, 100], True)
    assert [period.end_at for period in selectors.suspension_periods(NOW, at("11:00"))] == [at("10:10")]


def test_acts_outside_the_rules_are_refused_with_the_clause(suspended):
    with refused("3.14.3(a)"):
        services.suspend("NORTH", "high_prices", "The cap was reached.", **now())
    with refused("3.14.4(d)"):
        services.suspend("SOUTH", "black_system", "Again.", **now())
    with refused("3.14.4(d)"):
        services.resume("SOUTH", at("10:05"), **now())
    with refused("3.14.5(c)(3)"):
        revisions.revise(at("10:10"), {"SOUTH": {Service.ENERGY: Decimal(5)}}, "Wrong", **now())
    with pytest.raises(PermissionDenied):
        services.resume("SOUTH", at=clock.now(), by=User.objects.get(username="alpha"))


def test_files_carry_the_administered_and_suspended_flags(suspended):
    settle_on(cumulative_price_threshold=79, administered_price_cap=15)
    advance(1)
    table, lines = regions.dispatch_prices(Span(at("10:10"), at("10:15")))
    rows = [dict(zip(table.columns, line.split(",")[4:], strict=True)) for line in lines]
    columns = ("RRP", "ROP", "APCFLAG", "MARKETSUSPENDEDFLAG", "PRE_AP_ENERGY_PRICE", "CUMUL_PRE_AP_ENERGY_PRICE")
    assert [" ".join(row[name] for name in columns) for row in rows] == ["15 20 16 0 20 60", "15 100 1 1 60 140"]


def test_a_schedule_is_published_each_week_fourteen_clear_days_ahead():
    run(at("10:05"))
    sunday = at("00:00", "2025-01-05")
    assert [jobs.run_due(when) for when in (sunday - INTERVAL, sunday, sunday)] == [False, True, False]
    assert selectors.schedule_on(date(2025, 1, 19), "SOUTH") is None
    assert selectors.schedule_on(date(2025, 1, 20), "SOUTH").table_of("SOUTH")["weekday"][20][Service.ENERGY] == 100


@pytest.mark.parametrize(("index_sum", "expected"), [("453.2", (14_700, 221_100)), ("400", (14_500, 216_900))])
def test_indexation_gives_the_published_values_and_never_falls(index_sum, expected):
    made = services.publish_indexation(Decimal(index_sum), at=at("23:59", "2019-02-28"), by=None)
    assert (made.price_cap, made.threshold) == expected
    values = market_settings.values_at(at("00:00", "2019-07-01"))
    assert (values["price_cap"], values["cumulative_price_threshold"]) == (expected[0], 6 * expected[1])
    with refused("3.9.4(c)"):
        services.publish_indexation(Decimal(index_sum), at=at("00:00", "2019-03-01"), by=None)


def test_the_operator_is_reminded_once_to_index():
    february = at("00:00", "2027-02-01")
    assert [jobs.run_due(when) for when in (february - INTERVAL, february, february)] == [False, True, False]
    services.publish_indexation(Decimal(800), at=february, by=None)
    assert not alerts.open_alerts().exists()


def test_a_page_shows_an_acts_effect_before_it_is_confirmed(visit):
    run(at("10:05"))
    operator, page = visit("operator"), "/operations/prices/suspend/"
    asked = {"region": "SOUTH", "ground": "black_system", "reason": "Storms.", "use_schedule": "on"}
    assert "Spot market suspended in SOUTH" in operator.post(page, asked, format="multipart").text
    assert (titles(), selectors.is_suspended("SOUTH", NOW)) == ([], False)
    assert operator.post(page, asked | {"confirm": ""}, format="multipart").status_code == 302
    assert "Suspension pricing schedule" in visit().get("/interventions/prices/").text
    assert "$100.00" in visit().get("/interventions/prices/schedule/?region=SOUTH").text
    api = "/api/v1/interventions/prices"
    (suspension,), (made,) = (visit().get(f"{api}/{name}/").json()["results"] for name in ("suspensions", "schedules"))
    assert suspension["period"]["region"] == "SOUTH"
    assert visit().get(f"{api}/schedules/{made['id']}/prices/").json()[0]["prices"]["ENERGY"] == 20
    assert visit().get(f"{api}/cumulative/").json()[0]["intervals_at_cap"] == 90


@pytest.mark.parametrize(
    ("user", "act", "asked", "status"),
    [
        ("operator", "shed-load", {"region": "SOUTH", "mw": 5, "reason": "Short.", "preview": True}, 200),
        ("alpha", "shed-load", {"region": "SOUTH", "mw": 5, "reason": "Short."}, 403),
        ("operator", "shed-load", {"region": "MARS", "mw": 5, "reason": "Short."}, 422),
        ("operator", "shed-load", {"region": "SOUTH", "mw": "nan", "reason": "Short."}, 400),
        ("operator", "suspend", {"region": "SOUTH", "ground": "inoperable", "reason": "No history yet."}, 422),
        ("operator", "index", {"index_sum": "0"}, 400),
        ("operator", "index", {"index_sum": "9999999", "base_index_sum": 1}, 422),
    ],
)
def test_a_preview_or_a_refusal_changes_nothing(visit, user, act, asked, status):
    assert visit(user).post(f"/api/v1/operations/prices/{act}/", asked).status_code == status
    assert (titles(), list(selectors.periods())) == ([], [])
