"""Writes NEM12."""

import csv
import io
from collections.abc import Iterable, Iterator
from datetime import date, datetime

import numpy as np
from numpy.typing import ArrayLike

from apps.core.market_time import in_market_time
from apps.core.spreadsheets import as_cell
from apps.metering.rules.readings import (
    COUNTS_PER_WH,
    FLOW_OF_SUFFIX,
    MINUTES_PER_DAY,
    Channel,
    Event,
    Flow,
    Readings,
    places_of,
)


def day_of_energy(
    nmi: str, suffix: str, day: date, wh: ArrayLike, *, updated_at: datetime | None = None, method: str = "A"
) -> Readings:
    """From 288, 96 or 48 values in watt-hours. Suffix E1 is energy consumed, and B1 energy sent out."""
    counts = np.rint(np.asarray(wh, np.float64) * COUNTS_PER_WH).astype(np.int64)
    flow = FLOW_OF_SUFFIX.get(suffix[0], Flow.NOT_SETTLED)
    channel = Channel(nmi, suffix, "kWh", flow, MINUTES_PER_DAY // len(counts), suffix)
    return Readings(channel, day, counts, (Event(1, len(counts), method),), updated_at)


def nem12(days: Iterable[Readings], *, created_at: datetime, sender: str = "MDP", receiver: str = "NEMWEB") -> str:
    """A day with no update time of its own takes `created_at`."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([100, "NEM12", f"{in_market_time(created_at):%Y%m%d%H%M}", sender, receiver])
    channel = None
    for readings in days:
        if readings.channel != channel:
            channel = readings.channel
            configuration = channel.configuration or channel.suffix
            names = [channel.nmi, configuration, "", channel.suffix, "", ""]
            writer.writerow([200, *names, channel.unit, channel.minutes, ""])
        writer.writerows(_day_records(readings, readings.updated_at or created_at))
    writer.writerow([900])
    return text.getvalue()


def _day_records(readings: Readings, updated_at: datetime) -> Iterator[list[object]]:
    places = places_of(readings.channel.unit)
    values = [f"{value:.{places}f}".rstrip("0").rstrip(".") for value in (readings.counts / 10**places).tolist()]
    varies = len(readings.events) > 1
    quality = ["V", "", ""] if varies else _quality(readings.events[0])
    yield [300, f"{readings.day:%Y%m%d}", *values, *quality, f"{in_market_time(updated_at):%Y%m%d%H%M%S}", ""]
    if varies:
        yield from ([400, event.first, event.last, *_quality(event)] for event in readings.events)


def _quality(event: Event) -> list[object]:
    return [event.method, as_cell(event.reason), as_cell(event.description)]
