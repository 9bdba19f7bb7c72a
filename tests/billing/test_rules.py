from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.settlements.rules.amounts.notes import Note, Topic
from apps.settlements.rules.amounts.rounding import week_lines
from apps.settlements.rules.billing import adjustments, calendar, checks, statements
from apps.settlements.rules.billing.checks import Verdict
from apps.settlements.rules.billing.statements import BilledLine
from apps.settlements.rules.lines import Account, Kind, Line

OLD_TERMS = calendar.Terms(5, 18, 20, 0)
DAY = date(2025, 1, 2)
cents = st.integers(-(10**11), 10**11).map(lambda count: Decimal(count) / 100)


def test_the_calendar_skips_australia_day():
    week = calendar.week_calendar(date(2024, 12, 29), OLD_TERMS)
    assert list(week.deadlines.values()) == [date(2025, 1, 10), date(2025, 1, 30), date(2025, 5, 26), date(2025, 8, 4)]
    assert week.payment_date == date(2025, 2, 3)


@pytest.mark.parametrize(
    ("issued", "paid"),
    [
        (date(2025, 1, 13), date(2025, 2, 3)),
        (date(2025, 1, 31), date(2025, 2, 4)),
        (date(2025, 4, 17), date(2025, 4, 23)),
    ],
)
def test_payment_is_the_later_of_its_day_and_two_business_days_after_the_final(issued, paid):
    assert calendar.payment_date(date(2024, 12, 29), OLD_TERMS, issued) == paid


def test_contradictory_settings_keep_the_statements_in_order():
    week = calendar.week_calendar(date(2024, 12, 29), calendar.Terms(9, 4, 1, 2))
    assert week.preliminary_date == week.final_date == week.early_revision_date == date(2025, 1, 9)
    assert week.payment_date == date(2025, 1, 13)


def test_gst_is_rounded_once_a_line_and_the_market_takes_the_other_side():
    lines = [
        Line("A", Kind.ENERGY_SALES, Decimal("0.05")),
        Line("B", Kind.ENERGY_SALES, Decimal("0.05")),
        Line("C", Kind.ENERGY_PURCHASES, Decimal("-0.10")),
        Line("A", Kind.REALLOCATION, Decimal(-70)),
        Line("C", Kind.REALLOCATION, Decimal(70)),
    ]
    billed = statements.with_gst(lines, Decimal(10))
    assert [line.gst for line in billed] == [Decimal("0.01"), Decimal("0.01"), Decimal("-0.01"), 0, 0]
    assert statements.market_side(lines, billed) == {Account.GST: Decimal("-0.01")}


def test_an_adjustments_gst_is_the_change_in_gst_billed():
    before = [
        BilledLine("A", Kind.ENERGY_SALES, Decimal(100), Decimal(10)),
        BilledLine("A", Kind.OVERDUE_INTEREST, Decimal(-9), carried_id=1),
    ]
    after = [
        BilledLine("A", Kind.ENERGY_SALES, Decimal(150), Decimal(15)),
        BilledLine("A", Kind.REALLOCATION, Decimal(200)),
    ]
    assert adjustments.adjustments(before, after) == [BilledLine("A", Kind.ADJUSTMENT, Decimal(250), Decimal(5))]


def test_interest_is_at_the_average_rate():
    """10 days at 4% and 10 at 6%: 36,500 x 5% x 20 / 365."""
    assert adjustments.interest({1: Decimal(36500)}, [Decimal(4)] * 10 + [Decimal(6)] * 10) == {1: Decimal(100)}


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(cents, min_size=1, max_size=12), st.integers(1, 300))
def test_interest_on_adjustments_that_sum_to_zero_sums_to_zero(amounts, days):
    amounts = dict(enumerate([*amounts, -sum(amounts)]))
    interest = adjustments.interest(amounts, [Decimal("4.35")] * days)
    assert sum(interest.values()) == 0
    assert all(abs(interest[key] - amounts[key] * Decimal("0.0435") * days / 365) < Decimal("0.01") for key in amounts)


def test_a_cent_made_from_nothing_fails_its_pool_and_the_run():
    lines = [Line("A", Kind.ENERGY_SALES, Decimal("10.01")), Line("B", Kind.ENERGY_PURCHASES, Decimal(-10))]
    billed = statements.with_gst(lines, Decimal(10))
    assert checks.balance(billed, statements.market_side(lines, billed)).verdict == Verdict.FAILED
    assert [check.verdict for check in checks.pools(lines)] == [Verdict.FAILED]


@pytest.mark.parametrize(("after", "verdict"), [(104_000, "passed"), (106_000, "noted"), (126_000, "review")])
def test_large_moves(after, verdict):
    before = [BilledLine("A", Kind.ENERGY_SALES, Decimal(100_000))]
    changes = adjustments.differences(before, [BilledLine("A", Kind.ENERGY_SALES, Decimal(after))])
    assert checks.large_moves(before, changes).verdict == verdict


@pytest.mark.parametrize(("dollars", "verdict"), [(0, "passed"), (4000, "noted"), (6000, "review")])
def test_unallocated_money(dollars, verdict):
    residue = Line(None, Kind.INTRA_REGIONAL_RESIDUE, Decimal(-dollars), account=Account.UNALLOCATED)
    assert checks.unallocated_money([Line("A", Kind.ENERGY_SALES, Decimal(100_000)), residue]).verdict == verdict


@pytest.mark.parametrize(("mwh", "verdict"), [(2, "passed"), (3, "noted")])
def test_unaccounted_energy_of_opposite_signs_does_not_cancel(mwh, verdict):
    notes = {DAY: [Note(Topic.UFE, "", energy_mwh=Decimal(mwh)), Note(Topic.UFE, "", energy_mwh=Decimal(-mwh))]}
    bought = Line("B", Kind.ENERGY_PURCHASES, Decimal(-1), energy_mwh=Decimal(-100))
    assert checks.unaccounted_energy(notes, [bought]).verdict == verdict


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.tuples(st.sampled_from("ABCD"), st.sampled_from("ABCD"), cents, cents), min_size=1, max_size=8))
def test_any_week_and_its_revision_sum_to_zero_and_the_adjustments_bridge_them(trades):
    def billed_at(version):
        lines = []
        for seller, buyer, *amounts in trades:
            amount = round(amounts[version] / 7, 6)
            lines += [Line(seller, Kind.ENERGY_SALES, amount), Line(buyer, Kind.ENERGY_PURCHASES, -amount)]
            lines += [Line(buyer, Kind.REALLOCATION, amount / 2), Line(seller, Kind.REALLOCATION, -amount / 2)]
        rounded = week_lines(lines)
        billed = statements.with_gst(rounded, Decimal(10))
        assert sum(line.total for line in billed) + sum(statements.market_side(rounded, billed).values()) == 0
        return billed

    first, revised = billed_at(0), billed_at(1)
    paid = first + adjustments.adjustments(first, revised)
    for who in "ABCD":
        for part in ("amount", "gst"):
            got, due = ([getattr(line, part) for line in each if line.participant == who] for each in (paid, revised))
            assert sum(got) == sum(due)
