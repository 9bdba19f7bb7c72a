"""A channel's readings for a day, as whole numbers, so that every total is exact."""

import zlib
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apps.core.frozen import Labelled

Counts = NDArray[np.int64]

MINUTES_PER_DAY = 1440
COUNTS_PER_WH = 1000
MOST_COUNTS = 10**14  # 100 GWh in one reading; below it, a float holds every count exactly
ENERGY_UNITS = ("WH", "KWH", "MWH")
PLACES = {"WH": 3, "VARH": 3, "VAH": 3, "MWH": 9, "MVARH": 9, "MVAH": 9}
USUAL_PLACES = 6
FLAGS = {"A": "actual", "S": "substituted", "F": "final substitute", "E": "forward estimate", "N": "no data"}


class Flow(Labelled):
    CONSUMED = "consumed"
    SENT_OUT = "sent_out"
    NOT_SETTLED = "not_settled"


FLOW_OF_SUFFIX = {"E": Flow.CONSUMED, "B": Flow.SENT_OUT}


class Channel(NamedTuple):
    """`minutes` is a whole day for accumulated data. `configuration` runs together all the meter's suffixes."""

    nmi: str
    suffix: str
    unit: str
    flow: Flow
    minutes: int
    configuration: str = ""

    def __str__(self) -> str:
        return f"{self.nmi} {self.suffix}"


class Event(NamedTuple):
    """The quality of a range of readings, numbered from 1. `method` is a flag and any method number, as in "S14"."""

    first: int
    last: int
    method: str
    reason: str = ""
    description: str = ""


@dataclass(frozen=True, slots=True)
class Readings:
    """For energy a count is a thousandth of a watt-hour, whatever the file's unit. `place` is for messages."""

    channel: Channel
    day: date
    counts: Counts
    events: tuple[Event, ...]
    updated_at: datetime | None = None
    place: str = ""

    @property
    def flags(self) -> str:
        """One letter for the day, or else one for each reading."""
        letters = {event.method[0] for event in self.events}
        if len(letters) == 1:
            return letters.pop()
        return "".join(event.method[0] * (event.last - event.first + 1) for event in self.events)


def places_of(unit: str) -> int:
    """The decimal places of a unit that are kept."""
    return PLACES.get(unit.upper(), USUAL_PLACES)


def in_unit(counts: int, unit: str) -> Decimal:
    """With no trailing zeros."""
    return Decimal(f"{Decimal(counts).scaleb(-places_of(unit)).normalize():f}")


def suffixes_in(configuration: str) -> list[str]:
    return [configuration[start : start + 2] for start in range(0, len(configuration), 2)]


def supersedes(new_at: datetime | None, held_at: datetime | None) -> bool:
    """An older update time never supersedes a newer one. Otherwise the later arrival holds."""
    return new_at is None or held_at is None or new_at >= held_at


def pack(counts: Counts) -> bytes:
    return zlib.compress(counts.astype("<i8").tobytes(), level=1)


def unpack(packed: bytes | memoryview) -> Counts:
    return np.frombuffer(zlib.decompress(packed), "<i8")
