from datetime import date
from decimal import Decimal as D  # noqa: N817

import pytest

from apps.core.files import UserFile
from apps.core.market_time import show
from apps.settlements.rules.payments import disputes, timetable
from apps.settlements.rules.payments.bank_files import read_rows
from apps.settlements.rules.payments.interest import overdue_interest
from apps.settlements.rules.payments.shortfall import Claim, financial_year, reductions, week_starts_of

DUE = date(2025, 1, 21)


@pytest.mark.parametrize(
    ("paid", "expected"),
    [
        ({DUE: 365_000}, "0"),
        ({date(2025, 1, 22): 365_000}, "100"),
        ({date(2025, 1, 31): 365_000}, "1000"),
        ({date(2025, 2, 10): 365_000}, "2002.74"),  # ten days on 365,000, and ten on 366,000
        ({date(2025, 1, 23): 182_500, date(2025, 1, 27): 182_500}, "400"),  # two days at $100, four at $50
        ({}, "3908.71"),  # 1,000, then 28 days on 366,000 (2,807.671), then one on 368,807.671 (101.043)
    ],
)
def test_interest_is_simple_by_day_and_compounds_at_the_end_of_a_month(paid, expected):
    assert overdue_interest(D(365_000), DUE, paid, date(2025, 3, 1), lambda day: D(10)) == D(expected)


def test_each_day_bears_its_own_rate():
    def percent_on(day):
        return D(10 if day.day < 24 else 5)

    assert overdue_interest(D(365_000), DUE, {}, date(2025, 1, 26), percent_on) == 2 * 100 + 3 * 50


@pytest.mark.parametrize(
    ("claims", "unpaid", "expected"),
    [
        ([(600, 600), (400, 400)], 0, [0, 0]),
        ([(600, 600), (400, 400)], -50, [0, 0]),
        ([(900, 600), (400, 400), (70, 0)], 100, [60, 40, 0]),
        ([(900, 600), (400, 400)], 1200, [600, 400]),
        ([(10, 600), (400, 400)], 100, [10, 90]),
    ],
)
def test_a_reduction_never_raises_a_payment_or_passes_its_spot_amount(claims, unpaid, expected):
    named = {str(index): Claim(D(total), D(spot)) for index, (total, spot) in enumerate(claims)}
    assert list(reductions(named, D(unpaid)).values()) == expected


def test_a_week_is_in_the_financial_year_of_its_last_day():
    assert (financial_year(date(2018, 6, 24)), financial_year(date(2023, 6, 25))) == (2018, 2024)
    assert week_starts_of(2024) == (date(2023, 6, 25), date(2024, 6, 24))


def test_payment_is_due_in_sydney_time():
    assert "09:30" in show(timetable.due_at(date(2025, 1, 31)))
    assert "10:30" in show(timetable.due_at(date(2025, 7, 4)))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("recalculated", "routine_left", "expected"),
    [
        ("949.99", True, "special_revision"),
        ("950", True, "routine_revision"),
        ("1050", True, "routine_revision"),
        ("1050.01", True, "special_revision"),
        ("-1000", True, "special_revision"),
        ("1001", False, "special_revision"),
    ],
)
def test_the_remedy_turns_on_95_and_105_percent(sign, recalculated, routine_left, expected):
    assert (
        disputes.remedy(sign * D(1000), sign * D(recalculated), is_final=True, has_routine_left=routine_left)
        == expected
    )


def test_a_bank_row_is_the_same_however_it_is_saved():
    saved = [
        "date,amount,reference\n2026-02-27,310.50,Alpha Caf\u00e9".encode(),
        "Statement\n\nDate;Credit;Narrative\n27/02/2026;310,5;ALPHA  CAFE\u0301".encode("utf-16"),
    ]
    first, second = (read_rows(UserFile("bank.csv", content))[0] for content in saved)
    assert (first.key, first.amount) == (second.key, D("310.5"))
