"""How far output may stray from its theoretical schedule before it is out of merit."""

from decimal import Decimal

from apps.wem.rules.merit.ramping import HOURS
from apps.wem.rules.standing import Facility, Kind

MOST_MWH = Decimal(3)
LEAST_MWH = Decimal("0.5")
SHARE_OF_CAPACITY = Decimal("0.03")


def settlement_tolerance(facility: Facility) -> Decimal:
    """In MWh: 6.17.9 for a generator, and 6.17.10 for the portfolio."""
    if facility.kind == Kind.SCHEDULED_GENERATOR and facility.tolerance_range_mw is not None:
        return facility.tolerance_range_mw * HOURS
    share = min(MOST_MWH, SHARE_OF_CAPACITY * facility.capacity_mw * HOURS)
    return share if facility.kind == Kind.BALANCING_PORTFOLIO else max(LEAST_MWH, share)
