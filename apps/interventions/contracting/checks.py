from datetime import datetime
from decimal import Decimal

from django.core.exceptions import PermissionDenied

from apps.bidding.services import cutoff
from apps.core import market_time
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.network import selectors as network
from apps.registration import selectors as registration

LONGEST_TEXT = 2000
MOST_MW = 20_000


def require(holds: object, field: str, detail: str, clause: str = "") -> None:
    if not holds:
        raise Invalid([Problem(field, detail, clause)])


def check_range(field: str, value: int | Decimal, least: int | Decimal, most: int | Decimal, clause: str = "") -> None:
    require(least <= value <= most, field, f"Give a number from {least:,} to {most:,}.", clause)


def check_region(field: str, region: str) -> None:
    regions = network.region_ids()
    require(region in regions, field, f"Choose from {', '.join(regions)}.")


def check_trader(participant_id: str, by: User | None, clause: str) -> None:
    if by is not None and participant_id not in registration.trading_participant_ids(by):
        raise PermissionDenied(f"Only the provider's own traders may do this (NER {clause}).")


def first_open_at(at: datetime) -> datetime:
    """The start of the first interval that can still change. Dispatch waits until the transaction ends."""
    cutoff.lock()
    return cutoff.dispatched_to(at)


def check_period(start_at: datetime, end_at: datetime, earliest_at: datetime, clause: str) -> None:
    for field, instant in {"start_at": start_at, "end_at": end_at}.items():
        require(market_time.is_interval_end(instant), field, "Give a time on a five-minute boundary.")
    require(start_at >= earliest_at, "start_at", f"The earliest start is {market_time.show(earliest_at)}.", clause)
    require(end_at > start_at, "end_at", "The end must come after the start.")


def span(start_at: datetime, end_at: datetime) -> str:
    return f"from {market_time.show(start_at)} to {market_time.show(end_at)}"
