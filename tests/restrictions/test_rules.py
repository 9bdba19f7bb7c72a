from decimal import Decimal

import pytest

from apps.interventions.rules.restrictions import funding
from apps.interventions.rules.restrictions.acceptance import Terms, balanced


def terms(number, price, offered, accepted):
    return Terms(number, (Decimal(price),) * 3, (offered,) * 3, (accepted,) * 3)


def test_a_dear_offer_is_held_until_notice_runs_out():
    offers = [terms(1, 900, 50, 50), terms(2, 100, 30, 0)]
    assert balanced(offers, [60, 60, 60], first_open=1, first_terminable=2) == {1: [50, 50, 30], 2: [0, 10, 30]}


@pytest.mark.parametrize(
    ("shortfall", "clause"),
    [("0.01", "3.12A.7(h)"), ("-0.01", "3.12A.7(f)"), ("-100000", "3.12A.7(f)"), ("-100000.01", "3.15.10B(a)(1)")],
)
def test_the_shortfall_decides_how_it_is_shared(shortfall, clause):
    assert funding.recovery_clause(Decimal(shortfall)) == clause


@pytest.mark.parametrize(
    ("price", "receivable", "paid"),
    [(599, 0, (5990, 2995)), (601, 0, (6000, 3000)), (500, -1500, (5000, 2500)), (500, -3000, (4000, 2000))],
)
def test_payments_are_capped_and_then_cut_pro_rata(price, receivable, paid):
    offers = [terms(1, price, 40, 40), terms(2, price, 20, 20)]  # 10 and 5 MWh, worth $9,000 at the cap
    assert tuple(funding.payments(offers, [Decimal(600)] * 3, Decimal(receivable)).values()) == paid


@pytest.mark.parametrize(("target_mw", "share"), [(0, 0), (300, 0), (320, "0.0625"), (400, "0.25")])
def test_only_output_above_a_units_own_bands_is_the_markets(target_mw, share):
    assert funding.restricted_share(target_mw, 400, 100) == Decimal(share)
