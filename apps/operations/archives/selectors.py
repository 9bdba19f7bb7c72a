"""What the archives hold."""

from collections.abc import Collection
from datetime import date, datetime

from django.db.models import QuerySet

from apps.core import market_time
from apps.core.market_time import INTERVAL
from apps.core.models import MarketClock
from apps.network.models import Region
from apps.operations.archives.models import ImportedMarket, Record
from apps.operations.archives.rules.records import STAND_INS, STANDING, Content, Topic, unpack
from apps.registration.models import Participant


def market() -> ImportedMarket | None:
    return ImportedMarket.objects.first()


def is_waiting_for_files() -> bool:
    """Whether an imported market still lacks a day with both bids and demand."""
    return ImportedMarket.objects.filter(is_ready=False).exists()


def is_database_empty() -> bool:
    return not (Region.objects.exists() or Participant.objects.exists() or MarketClock.objects.exists())


def takes_whole_archives() -> bool:
    """The demo and a live market take only prices, for reference."""
    return market() is not None or is_database_empty()


def contents(topic: Topic, day: date | str = STANDING, subjects: Collection[str] | None = None) -> dict[str, Content]:
    """A topic's records for a trading day, or its standing ones, by subject."""
    found = Record.objects.filter(topic=topic, day=str(day))
    if subjects is not None:
        found = found.filter(subject__in=subjects)
    return {subject: unpack(packed) for subject, packed in found.values_list("subject", "packed")}


def subjects_of(topic: Topic, among: Collection[str]) -> set[str]:
    """Those that have a standing record."""
    return set(Record.objects.filter(topic=topic, day=STANDING, subject__in=among).values_list("subject", flat=True))


def series(topic: Topic, trading_date: date) -> dict[str, dict[int, float]]:
    """Values by subject and period, with gaps filled from the topic's stand-in."""
    found = contents(STAND_INS[topic], trading_date) if topic in STAND_INS else {}
    for subject, values in contents(topic, trading_date).items():
        found[subject] = found.get(subject, {}) | values
    return found


def values_at(topic: Topic, interval_end: datetime) -> dict[str, float]:
    period = market_time.period_of(interval_end)
    found = series(topic, market_time.trading_date_of(interval_end))
    return {subject: values[period] for subject, values in found.items() if period in values}


def with_stand_ins(topic: Topic) -> QuerySet[Record]:
    return Record.objects.filter(topic__in=[topic, STAND_INS.get(topic, topic)])


def days_of(topic: Topic) -> list[date]:
    """The trading days that have any record of a topic, in order."""
    days = with_stand_ins(topic).order_by("day").values_list("day", flat=True).distinct()
    return [date.fromisoformat(day) for day in days]


def periods_with_demand(trading_date: date) -> set[int]:
    """Those that every region has, of the regions that have any that day."""
    by_region = [set(values) for values in series(Topic.DEMAND, trading_date).values()]
    return set.intersection(*by_region) if by_region else set()


def intervals_with_demand(first_interval_end: datetime, most: int) -> int:
    """How many intervals in a row have demand, counting no further than `most`."""
    day, held = None, set()
    for count in range(most):
        end = first_interval_end + count * INTERVAL
        if day != (day := market_time.trading_date_of(end)):
            held = periods_with_demand(day)
        if market_time.period_of(end) not in held:
            return count
    return most


def coverage() -> str:
    """The days that can be run, in a sentence."""
    bids, demand = (_spans(days_of(topic)) for topic in (Topic.BID_PERIODS, Topic.DEMAND))
    return f"Trading days with bids: {bids}. With demand, in whole or part: {demand}."


def gap_at(interval_end: datetime) -> str:
    """What an imported market lacks for an interval, or "" if it lacks nothing."""
    day = market_time.trading_date_of(interval_end)
    bid_days = Record.objects.filter(topic=Topic.BID_PERIODS)
    if not intervals_with_demand(interval_end, 1):
        return f"No demand was imported for the interval to {market_time.show(interval_end)}. {coverage()}"
    if not bid_days.filter(day=str(day)).exists():
        remedy = "the last ones roll over" if bid_days.filter(day__lt=str(day)).exists() else "nothing is on offer"
        return f"No bids were imported for the trading day {day}, so {remedy}. {coverage()}"
    return ""


def _spans(days: list[date]) -> str:
    spans: list[list[date]] = []
    for day in days:
        if spans and (day - spans[-1][-1]).days == 1:
            spans[-1].append(day)
        else:
            spans.append([day])
    written = [f"{span[0]} to {span[-1]}" if span[1:] else str(span[0]) for span in spans]
    return ", ".join(written) or "none"


def what_is_awaited() -> str:
    needs = "units (DUDETAILSUMMARY), and a day with bids (BIDDAYOFFER_D, BIDPEROFFER_D) and demand (DISPATCHREGIONSUM)"
    return f"The market cannot run until it has {needs}. {coverage()}"
