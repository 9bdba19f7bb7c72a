"""Everything that a run depends on. A period holds only what differs from the one before, which keeps it small."""

import lzma
from datetime import datetime

import msgspec

from apps.bidding.rules.bids import PeriodBid
from apps.core.frozen import Frozen
from apps.core.products import Direction, PriceLimits, Service
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.rules.intervention.measures import Measures
from apps.forecasting.rules.telemetry import Reading
from apps.network.rules.losses import RatedInterconnector
from apps.registration.rules.units import RegisteredUnit

Series = tuple[str, Service, Direction]


class Standing(Frozen, frozen=True):
    limits: PriceLimits
    interconnectors: list[RatedInterconnector]
    units: dict[str, RegisteredUnit]


class Period(Frozen, frozen=True):
    """`bids` replace those of their series, and `lapsed` series have none. None means as in the period before."""

    end: datetime
    demand_mw: dict[str, float]
    non_scheduled_mw: dict[str, float]
    intermittent_mw: dict[str, float]
    bids: tuple[PeriodBid, ...] = ()
    lapsed: tuple[Series, ...] = ()
    daily_limits_mwh: dict[str, float] | None = None
    standing: Standing | None = None
    constraints: tuple[Definition, ...] | None = None
    measures: Measures = Measures()


class Holds(Frozen, frozen=True):
    """What dispatch is now imposing with no set end: residue clamps, and non-conforming units."""

    clamps: tuple[Definition, ...] = ()
    non_conforming: frozenset[str] = frozenset()
    directed_mw: tuple[tuple[str, Service, float], ...] = ()


class RunInput(Frozen, frozen=True):
    """`readings` are the system as it is expected to be at `start`; `used_mwh` counts that trading day so far.

    Under intervention pricing, `pricing_readings` are where the last run that set prices left the plant.
    """

    minutes: int
    start: datetime
    regions: list[str]
    measured_at: datetime
    readings: tuple[Reading, ...]
    used_mwh: dict[str, float]
    holds: Holds
    periods: tuple[Period, ...]
    pricing_readings: tuple[Reading, ...] = ()


def pack_input(given: RunInput) -> bytes:
    """JSON under LZMA, which finds the repeats between periods that `frozen.pack` misses."""
    return lzma.compress(msgspec.json.encode(given), preset=1)


def input_json(packed: bytes) -> bytes:
    return lzma.decompress(packed)


def unpack_input(packed: bytes) -> RunInput:
    return msgspec.json.decode(input_json(packed), type=RunInput)


def series_of(bid: PeriodBid) -> Series:
    return bid.duid, bid.service, bid.direction
