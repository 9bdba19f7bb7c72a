"""The month of `january`, in 96 intervals: 56 peak and 40 off peak.

Balancing: HOLDER 88 - 80 = 8 MWh, INDIE 47 - 10 = 37, RETAIL -135 + 90 = -45, each at $60.
DUAL could have ramped down to 3 MWh, so 27 MWh is constrained on: 27 * 0.9 * ($90 - $60) = $729.
Consumption shares: RETAIL 135/180 and HOLDER 45/180. Load following shares add WIND's 20: 135, 45 and 20 of 200.
Runway of 40, 50, 56, 60 and 160 MW: 8, 10.5, 12.5, 14.5 and 114.5 of 160, so INDIE has 22.5/160.

               a MW    holder's payment    without LFAS    saving    factor      moved from LFAS to reserve
    peak       $7.50   180 MW: $1,350      $1,600          $150      400/2000    $30
    off peak   $15     140 MW: $2,100      $2,500          $300      400/2900    $41.37931

So $3,335.17 moves: spinning reserve costs $172,535.17 and load following $35,064.83.
LFAS capacity: 20 MW at $10,000 a month. Fees are on 178, 47 and 135 MWh an interval.
"""

from datetime import date
from decimal import Decimal

from apps.settlements.ledger import selectors as ledger
from apps.wem.rules.statements.metering import MeteredTotals
from apps.wem.statements import selectors, services
from tests.wem import market
from tests.wem.statements import january

EXPECTED = {
    "HOLDER": {
        "balancing_sales": "46080",
        "lfas_up": "28800",
        "lfas_down": "9600",
        "lfas_cost": "-7889.59",
        "lfas_capacity_cost": "-45000",
        "lfas_capacity_rebate": "50000",
        "reserve": "159600",
        "reserve_cost": "-148272.41",
        "reconciliation": "-17496",
        "market_fee": "-5980.80",
        "system_management_fee": "-8544",
        "regulator_fee": "-2563.20",
    },
    "INDIE": {
        "balancing_sales": "213120",
        "constrained_on": "69984",
        "lfas_cost": "-3506.48",
        "lfas_capacity_cost": "-20000",
        "reserve_cost": "-24262.76",
        "market_fee": "-1579.20",
        "system_management_fee": "-2256",
        "regulator_fee": "-676.80",
    },
    "RETAIL": {
        "balancing_purchases": "-259200",
        "lfas_cost": "-23668.76",
        "lfas_capacity_cost": "-135000",
        "lfas_capacity_rebate": "150000",
        "reserve_contracts": "9600",
        "reconciliation": "-52488",
        "market_fee": "-4536",
        "system_management_fee": "-6480",
        "regulator_fee": "-1944",
    },
}


def test_a_month_through_the_services_gives_the_amounts_worked_by_hand(issued):
    for name, expected in EXPECTED.items():
        lines = {line.kind: line.amount for line in january.statement_of(name).lines}
        assert lines == {kind: Decimal(amount) for kind, amount in expected.items()}
    # 235,334.76 before fees, 23,533.47 of GST line by line, and 4,512 of fees
    assert january.statement_of("INDIE").total == Decimal("254356.23")
    books = {(row.account, row.participant): row.balance for row in ledger.trial_balance("WEM")}
    assert (books["settlement", "INDIE"], books["fees", None], sum(books.values())) == (Decimal("254356.23"), 34560, 0)
    assert selectors.metered_totals_on(january.DAYS[0]) == [MeteredTotals(Decimal(133), Decimal(47), Decimal(180))] * 48
    assert selectors.metered_totals_on(date(2025, 2, 1)) == [None] * 48
    assert list(selectors.faults()) == []


def test_a_week_of_the_stem_is_ten_mwh_an_interval_at_forty_dollars(ended):
    at = market.at("09:00", date(2025, 2, 6))
    january.hold_auctions(date(2025, 2, day) for day in range(2, 6))

    run = services.settle_week(date(2025, 2, 3), at=at, by=None)

    assert {each.participant_id: each.total for each in run.statements.all()} == {"INDIE": 147840, "RETAIL": -147840}
    assert (run.since_date, run.until_date, run.payment_date) == (january.DAYS[0], date(2025, 2, 5), date(2025, 2, 11))
