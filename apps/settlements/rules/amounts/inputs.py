"""Everything that a day is settled from, and how it is stored. Period 1 ends at 00:05."""

import hashlib
import zlib
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

import msgspec
import numpy as np

from apps.core.billing_time import day_start
from apps.core.frozen import Frozen, Labelled
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY
from apps.core.products import Service
from apps.metering.rules.energy import MeteredDay, MeteredPoint
from apps.settlements.rules.amounts.runs import RunFacts
from apps.settlements.rules.charges import DayOfCharge
from apps.settlements.rules.factors import ContributionFactors
from apps.settlements.rules.reallocation import DayOfReallocation

FASTEST = 1


class Role(Labelled):
    """How a market point is classified, which decides the costs that it shares (NER 3.15.3, 3.15.6A)."""

    CUSTOMER = "customer"
    GENERATOR = "generator"
    TWO_WAY = "two_way"  # a bi-directional unit, or a small generation aggregator's point
    LINK = "link"


class Span(Frozen, frozen=True):
    """A dated fact about `subject`, and the periods in which it held."""

    subject: str
    value: str = ""
    first_period: int = 1
    last_period: int = PERIODS_PER_DAY

    @property
    def columns(self) -> slice:
        return slice(self.first_period - 1, self.last_period)


class PricedInterval(Frozen, frozen=True):
    period: int
    prices: dict[str, dict[Service, float]]  # by region
    run: RunFacts = RunFacts()


class Terms(Frozen, frozen=True):
    """What is agreed or set for a day, as against measured or dispatched."""

    providers: tuple[Span, ...] = ()  # a region, and the participant who has its residues
    fees: tuple[Span, ...] = ()  # a setting, and its $/MWh
    suspensions: tuple[Span, ...] = ()  # a participant
    reallocations: tuple[DayOfReallocation, ...] = ()
    factors: ContributionFactors = ContributionFactors()
    charges: tuple[DayOfCharge, ...] = ()


@dataclass(frozen=True)
class DayInput:
    """`roles` has an entry for each of the metered points."""

    metered: MeteredDay
    roles: tuple[Role, ...]
    intervals: tuple[PricedInterval, ...]
    terms: Terms


class _Stored(Frozen, frozen=True):
    day: date
    points: tuple[MeteredPoint, ...]
    roles: tuple[Role, ...]
    intervals: tuple[PricedInterval, ...]
    terms: Terms
    consumed_wh: bytes
    sent_out_wh: bytes
    quality: bytes


def encode(given: DayInput) -> bytes:
    """The same input always gives the same bytes."""
    metered = given.metered
    stored = _Stored(
        metered.day,
        metered.points,
        given.roles,
        given.intervals,
        given.terms,
        consumed_wh=metered.consumed_wh.astype("<f8", copy=False).tobytes(),
        sent_out_wh=metered.sent_out_wh.astype("<f8", copy=False).tobytes(),
        quality=metered.quality.astype("u1", copy=False).tobytes(),
    )
    return msgspec.msgpack.encode(stored, order="deterministic")


def digest_of(encoded: bytes) -> str:
    return hashlib.sha256(encoded).hexdigest()


def compress(encoded: bytes) -> bytes:
    return zlib.compress(encoded, FASTEST)


def decode(encoded: bytes) -> DayInput:
    stored = msgspec.msgpack.decode(encoded, type=_Stored)
    shape = (len(stored.points), PERIODS_PER_DAY)
    metered = MeteredDay(
        stored.day,
        stored.points,
        np.frombuffer(stored.consumed_wh, "<f8").reshape(shape),
        np.frombuffer(stored.sent_out_wh, "<f8").reshape(shape),
        np.frombuffer(stored.quality, "u1").reshape(shape),
    )
    return DayInput(metered, stored.roles, stored.intervals, stored.terms)


def unpack_input(packed: bytes) -> DayInput:
    return decode(zlib.decompress(packed))


def interval_end(day: date, period: int) -> datetime:
    return day_start(day) + period * INTERVAL


def period_of(day: date, end: datetime) -> int:
    return (end - day_start(day)) // INTERVAL


def span_on(day: date, subject: str, value: str | Decimal, from_at: datetime, to_at: datetime | None) -> Span | None:
    """The intervals that start from `from_at` and before `to_at`, if the day has any."""

    def starts_before(at: datetime) -> int:
        return min(max(-((day_start(day) - at) // INTERVAL), 0), PERIODS_PER_DAY)

    first, last = starts_before(from_at) + 1, starts_before(to_at) if to_at else PERIODS_PER_DAY
    return Span(subject, str(value), first, last) if first <= last else None
