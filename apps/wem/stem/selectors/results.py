"""The auction's results, and its bids and offers."""

from datetime import date, datetime

from apps.core.frozen import unpack
from apps.wem.rules import wem_time
from apps.wem.rules.results import StemResult
from apps.wem.rules.stem.auction import DayOrders, DayResults, Order
from apps.wem.stem.models import Auction


def results_on(day: date) -> list[StemResult] | None:
    """None until the auction has been held or suspended. A participant with nothing in an interval has no position."""
    packed = Auction.objects.filter(trading_date=day).values_list("packed_results", flat=True).first()
    return None if packed is None else unpack(packed, DayResults).intervals


def bids_and_offers_on(day: date) -> list[Order]:
    """Everyone's, by interval. They are confidential until `orders_public_at`."""
    packed = Auction.objects.filter(trading_date=day).values_list("packed_orders", flat=True).first()
    return [] if packed is None else unpack(packed, DayOrders).orders


def orders_public_at(day: date) -> datetime:
    """10.5.1(i): once the trading day has ended."""
    return wem_time.day_end(day)
