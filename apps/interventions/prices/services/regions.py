"""What acts on a region's prices share."""

from datetime import datetime

from apps.core import market_time
from apps.core.errors import Invalid, Problem
from apps.core.market_time import INTERVAL
from apps.core.models import User
from apps.core.transactions import hold_prices_and_notices
from apps.dispatch.selectors import runs
from apps.network.models import Region
from apps.registration.acting import LONGEST_ID_QUOTED, check_operator

LONGEST_REASON = 500


def begin(region: str, by: User | None) -> None:
    """Checks the actor and the region, and waits for prices that dispatch is storing."""
    check_operator(by)
    hold_prices_and_notices()
    if not Region.objects.filter(pk=region).exists():
        raise Invalid([Problem("region", f'There is no region "{region[:LONGEST_ID_QUOTED]}".')])


def interval_start(at: datetime) -> datetime:
    return market_time.interval_containing(at) - INTERVAL


def unpriced_from(at: datetime) -> datetime:
    """The start of the first interval whose price is not yet set."""
    return max(interval_start(at), runs.last_interval_end() or interval_start(at))
