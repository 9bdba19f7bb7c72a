"""What an agreement earns in a day (NER 3.15.6A(b))."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from apps.core.frozen import Frozen, Labelled
from apps.core.market_time import INTERVAL, interval_containing
from apps.core.money import to_cents
from apps.interventions.rules.support.tendering import Prices

INTERVALS_PER_HOUR = 12


class Component(Labelled):
    AVAILABILITY = "availability"
    ENABLING = "enabling"
    USAGE = "usage"
    TESTING = "testing"


class Span(NamedTuple):
    start_at: datetime
    end_at: datetime


class Conduct(Frozen, frozen=True):
    """All that has happened under an agreement."""

    term: Span
    unavailable: tuple[Span, ...] = ()
    instructed: tuple[Span, ...] = ()
    tests_passed_at: tuple[datetime, ...] = ()


class Earning(Frozen, frozen=True):
    component: Component
    span: Span
    dollars: Decimal
    working: str


def earnings(prices: Prices, conduct: Conduct, day: Span) -> list[Earning]:
    """Time unavailable earns nothing. An instruction's usage is paid once, as the service is first given."""
    available = without(conduct.term, conduct.unavailable)
    found = list(_hourly(Component.AVAILABILITY, prices.availability, within(available, day)))
    for instruction in conduct.instructed:
        given = within(available, instruction)
        found += _hourly(Component.ENABLING, prices.enabling, within(given, day))
        if given:
            found += _once(Component.USAGE, prices.usage, given[0].start_at, day)
    for passed_at in conduct.tests_passed_at:
        found += _once(Component.TESTING, prices.testing, passed_at, day)
    return found


def within(spans: Iterable[Span], window: Span) -> list[Span]:
    clipped = (Span(max(span.start_at, window.start_at), min(span.end_at, window.end_at)) for span in spans)
    return [span for span in clipped if span.start_at < span.end_at]


def without(whole: Span, gaps: Iterable[Span]) -> list[Span]:
    """What is left of a span, in order. The gaps may overlap."""
    left, start_at = [], whole.start_at
    for gap in sorted(within(gaps, whole)):
        left.append(Span(start_at, gap.start_at))
        start_at = max(start_at, gap.end_at)
    return within([*left, Span(start_at, whole.end_at)], whole)


def _hourly(component: Component, price: Decimal, spans: Iterable[Span]) -> Iterator[Earning]:
    for span in spans:
        intervals = (span.end_at - span.start_at) // INTERVAL
        working = f"{component.label}: {intervals} intervals at ${price:,.2f} an hour"
        yield Earning(component, span, to_cents(price * intervals / INTERVALS_PER_HOUR), working)


def _once(component: Component, price: Decimal, at: datetime, day: Span) -> Iterator[Earning]:
    if day.start_at <= at < day.end_at:
        end_at = interval_containing(at)
        yield Earning(component, Span(end_at - INTERVAL, end_at), price, f"{component.label}: once at ${price:,.2f}")
