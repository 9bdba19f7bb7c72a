"""One meter's day, as it stands or as it stood after an earlier delivery."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from django.http import Http404

from apps.core.billing_time import day_start
from apps.core.errors import Refused
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY
from apps.metering.models import ChannelDay, Meter
from apps.metering.rules import changes, writing
from apps.metering.rules.energy import MeteredDay, MeteredPoint, Purpose, Quality
from apps.metering.rules.readings import MINUTES_PER_DAY, Readings
from apps.metering.rules.standing import points_of
from apps.metering.selectors import energy, standing
from apps.metering.selectors.access import Reach
from apps.registration.models import Unit

NO_DATA, NOT_SETTLED = "no_data", "not_settled"


class IntervalEnergy(NamedTuple):
    interval_end: datetime
    consumed_kwh: float
    sent_out_kwh: float
    quality: str


class Version(NamedTuple):
    row: ChannelDay
    change: str
    quality: list[str]


@dataclass(frozen=True)
class MeterDay:
    """`rows` are all versions, oldest first. `as_of` is the last delivery taken into account, if not all are."""

    nmi: str
    day: date
    meter: Meter | None
    rows: list[ChannelDay]
    as_of: int | None = None

    @cached_property
    def in_use(self) -> list[ChannelDay]:
        arrived = (row for row in self.rows if self.as_of is None or row.delivery_id <= self.as_of)
        latest = {row.suffix: row for row in arrived if not row.is_outdated}
        return [latest[suffix] for suffix in sorted(latest)]

    @cached_property
    def before(self) -> "MeterDay | None":
        """The day as it stood until its latest revision."""
        revisions = [row.delivery_id for row in self.in_use if row.version > 1]
        earlier = MeterDay(self.nmi, self.day, self.meter, self.rows, max(revisions, default=0) - 1)
        return earlier if earlier.in_use else None

    @cached_property
    def metered(self) -> MeteredDay:
        """A boundary's estimate can depend on every other meter. One that is not settled is shown as delivered."""
        needs_all = self.meter is not None and self.meter.purpose == Purpose.BOUNDARY and not self.in_use
        points = points_of(standing.standing_on(self.day, None if needs_all else self.nmi))
        own = [point for point in points if point.nmi == self.nmi]
        stored = energy.stored_in(energy.current_on(self.day)) if needs_all else {}
        stored[self.nmi] = energy.stored_in(ChannelDay.objects.filter(id__in=[row.pk for row in self.in_use]))[self.nmi]
        if not own:
            return energy.energy_at(self.day, [MeteredPoint(self.nmi, Purpose.MARKET, "", "")], stored)
        return energy.energy_at(self.day, points if needs_all else own, stored)

    @property
    def points(self) -> list[MeteredPoint]:
        """The parts of the day in which it is settled."""
        return [point for point in self.metered.points if point.nmi == self.nmi and point.region]

    @cached_property
    def intervals(self) -> list[IntervalEnergy]:
        own = [row for row, point in enumerate(self.metered.points) if point.nmi == self.nmi]
        consumed_wh, sent_out_wh = self.metered.consumed_wh[own].sum(axis=0), self.metered.sent_out_wh[own].sum(axis=0)
        qualities = [NOT_SETTLED] * PERIODS_PER_DAY
        for row in own:
            point = self.metered.points[row]
            for index in range(point.first_period - 1, point.last_period):
                qualities[index] = self._quality(index, Quality(self.metered.quality[row, index]))
        return [
            IntervalEnergy(day_start(self.day) + period * INTERVAL, _kwh(consumed), _kwh(sent_out), quality)
            for period, (consumed, sent_out, quality) in enumerate(
                zip(consumed_wh, sent_out_wh, qualities, strict=True), 1
            )
        ]

    def versions(self) -> Iterator[Version]:
        """Each beside the one that was in use when it came."""
        held: dict[str, ChannelDay] = {}
        for row in self.rows:
            before = held[row.suffix].readings if row.suffix in held else None
            yield Version(row, changes.what_changed(before, row.readings), changes.quality_of(row.readings))
            if not row.is_outdated:
                held[row.suffix] = row

    @property
    def has_nem12(self) -> bool:
        return any(row.minutes < MINUTES_PER_DAY for row in self.in_use) if self.in_use else self.meter is not None

    def as_nem12(self, at: datetime) -> str:
        """As delivered. A day with no data gives its estimate, flagged as substituted, to be corrected and sent."""
        if not self.has_nem12:
            raise Refused("NEM12 cannot hold accumulated data, or a unit with no meter. Download the CSV instead.")
        days = [row.readings for row in self.in_use if row.minutes < MINUTES_PER_DAY]
        return writing.nem12(days or self._estimate(), created_at=at, sender="NEMWEB", receiver="")

    def _estimate(self) -> list[Readings]:
        consumed_wh = [1000 * each.consumed_kwh for each in self.intervals]
        sent_out_wh = [1000 * each.sent_out_kwh for each in self.intervals]
        channels = {"E1": consumed_wh, "B1": sent_out_wh}
        return [writing.day_of_energy(self.nmi, suffix, self.day, wh, method="S") for suffix, wh in channels.items()]

    def _quality(self, index: int, quality: Quality) -> str:
        has_reading = any(row.flags[index * len(row.flags) // PERIODS_PER_DAY] != "N" for row in self.in_use)
        return quality.name.lower() if has_reading or quality == Quality.ESTIMATED else NO_DATA


def meter_day(nmi: str, day: date, reach: Reach, version: int | None = None) -> MeterDay:
    """`nmi` may be a unit's DUID. `version` is a stored row's id; one that is not this day's gives the present."""
    if "\0" in nmi or not reach.has_day(nmi, day):
        raise Http404
    meter = Meter.objects.filter(nmi=nmi).first()
    rows = list(ChannelDay.objects.filter(nmi=nmi, day=day).order_by("id"))
    if meter is None and not ChannelDay.objects.filter(nmi=nmi).exists() and not Unit.objects.filter(duid=nmi).exists():
        raise Http404
    as_of = next((row.delivery_id for row in rows if row.pk == version), None)
    is_superseded = as_of is not None and any(row.is_current and row.delivery_id > as_of for row in rows)
    return MeterDay(nmi, day, meter, rows, as_of if is_superseded else None)


def _kwh(wh: float) -> float:
    return round(float(wh) / 1000, 6)
