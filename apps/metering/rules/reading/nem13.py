"""Accumulated data: each 250 record is the energy between two reads of a register."""

import re
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from apps.metering.rules.profiling import share_out
from apps.metering.rules.reading.nem12 import LONGEST_DESCRIPTION
from apps.metering.rules.reading.records import Record, Warnings
from apps.metering.rules.readings import ENERGY_UNITS, MINUTES_PER_DAY, Channel, Event, Flow, Readings

DIRECTION = re.compile("[EI]")
MOST_DAYS = 1100


class Read(NamedTuple):
    """It covers `days` days from that of the previous read. `counts` has the file's sign."""

    channel: Channel
    first_day: date
    days: int
    counts: int
    event: Event
    updated_at: datetime | None
    place: str


def read_of(record: Record) -> Read:
    nmi, suffix = record.nmi_and_suffix()
    direction = record.code(7, DIRECTION, "direction", "E (taken from the grid) or I (sent to it)")
    first_day, last_day = record.day(9, "previous read's date"), record.day(14, "current read's date")
    days = (last_day - first_day).days
    if not 0 <= days <= MOST_DAYS:
        raise record.refusal(f"the current read should be 0 to {MOST_DAYS:,} days after the previous, not {days:,}")
    event = Event(1, 1, record.method(15), record.text(16)[:3], record.text(17)[:LONGEST_DESCRIPTION])
    unit = record.unit(19)
    counts = int(record.counts(18, 19, unit)[0])
    flow = Flow.CONSUMED if direction == "E" else Flow.SENT_OUT
    if unit.upper() not in ENERGY_UNITS:
        record.warn("unknown channels", f"register {suffix} is kept but not settled: {unit} is not energy")
        flow = Flow.NOT_SETTLED
    if flow == Flow.CONSUMED and counts < 0:
        raise record.refusal("the quantity is negative, but direction E is energy taken from the grid")
    channel = Channel(nmi, suffix, unit, flow, MINUTES_PER_DAY)
    return Read(channel, first_day, max(days, 1), counts, event, record.update_time(21), record.place)


def days_of(reads: list[Read], warnings: Warnings) -> Iterator[Readings]:
    """Shares one register's reads evenly among their days. A day that two reads cover has a share of each."""
    reads = sorted(reads, key=lambda read: read.first_day)
    for before, after in pairwise(reads):
        if (after.first_day - before.first_day).days < before.days:
            warnings.add("overlapping reads", after.place, "it overlaps the read before it; the energy of both counts")
    shares: dict[date, tuple[int, Read]] = {}
    for read in reads:
        for offset, share in enumerate(share_out(np.array([abs(read.counts)]), np.ones(read.days)).tolist()):
            day = read.first_day + timedelta(days=offset)
            shares[day] = (shares.get(day, (0, read))[0] + share, read)
    for day, (counts, read) in shares.items():
        yield Readings(read.channel, day, np.array([counts]), (read.event,), read.updated_at, read.place)
