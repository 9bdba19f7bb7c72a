"""Builds a day of five-minute energy from stored channels, and fills its gaps."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from apps.core.market_time import PERIODS_PER_DAY
from apps.metering.rules import estimating
from apps.metering.rules.energy import MeteredDay, MeteredPoint, Purpose, Quality
from apps.metering.rules.profiling import EVEN, Series, share_out
from apps.metering.rules.readings import COUNTS_PER_WH, FLOW_OF_SUFFIX, Counts, Flow, suffixes_in

Mask = NDArray[np.bool_]
QUALITY_OF_FLAG = np.zeros(128, np.uint8)
QUALITY_OF_FLAG[[ord("S"), ord("F")]] = Quality.SUBSTITUTED
QUALITY_OF_FLAG[ord("E")] = Quality.FORWARD_ESTIMATE


class Stored(NamedTuple):
    """One version of a settled channel's day."""

    id: int
    suffix: str
    flow: str
    configuration: str
    flags: str
    counts: Counts


class Gap(NamedTuple):
    """The intervals that one channel lacks or, with no `suffix`, that have no data at all."""

    row: int
    intervals: Mask
    suffix: str | None = None
    flow: str | None = None


class Telemetry(NamedTuple):
    """`output_mw` is negative for consumption, and NaN where nothing was logged."""

    output_mw: Series
    method: str


def counted(channels: Sequence[Stored]) -> Sequence[Stored]:
    """Interval data displaces the forward estimates of the accumulation meter that it replaced."""
    if all(len(channel.counts) == 1 for channel in channels):
        return channels
    return [channel for channel in channels if len(channel.counts) > 1 or channel.flags != "E"]


class DayBuilder:
    """Add the readings, offer each kind of estimate in turn, and `finish`. `gaps` holds what is still unfilled."""

    def __init__(self, points: Sequence[MeteredPoint], priced: Mapping[str, Mask], shapes: Mapping[str, Series]):
        self.points = points
        self.gaps: list[Gap] = []
        self._priced, self._shapes = priced, shapes
        size = (len(points), PERIODS_PER_DAY)
        self._wh: dict[str, Series] = {Flow.CONSUMED: np.zeros(size), Flow.SENT_OUT: np.zeros(size)}
        self._quality = np.zeros(size, np.uint8)
        self._versions: list[set[int]] = [set() for _ in points]
        self._methods: list[list[str]] = [[] for _ in points]

    def add_readings(self, stored: Mapping[str, Sequence[Stored]]) -> None:
        for row, point in enumerate(self.points):
            channels = counted(stored.get(point.nmi, ()))
            for channel in channels:
                self._add(row, channel)
            self.gaps.extend(gap for gap in self._gaps_in(row, channels) if gap.intervals.any())

    def fill_from_telemetry(self, telemetry: Mapping[str, Telemetry]) -> None:
        """Telemetry is of the whole unit, so it tops up whatever the meter's other channels did read."""
        unfilled = []
        for gap in self.gaps:
            source = telemetry.get(self.points[gap.row].duid or "")
            if source is None:
                unfilled.append(gap)
                continue
            known = ~np.isnan(source.output_mw)
            self._top_up(gap._replace(intervals=gap.intervals & known), source.output_mw * estimating.WH_PER_MW)
            self._mark(gap.row, gap.intervals & known, source.method)
            unfilled.append(gap._replace(intervals=gap.intervals & ~known))
        self.gaps = [gap for gap in unfilled if gap.intervals.any()]

    def fill_from_like_day(self, day: date, stored: Mapping[str, Sequence[Stored]]) -> None:
        unfilled = []
        for gap in self.gaps:
            channels = counted(stored.get(self.points[gap.row].nmi, ()))
            alike = [channel for channel in channels if gap.suffix in (None, channel.suffix)]
            if not alike or any("N" in channel.flags for channel in alike):
                unfilled.append(gap)
                continue
            for channel in alike:
                self._wh[channel.flow][gap.row] += self._five_minute_wh(gap.row, channel) * gap.intervals
                self._versions[gap.row].add(channel.id)
            self._mark(gap.row, gap.intervals, estimating.from_like_day(day))
        self.gaps = unfilled

    def finish(self, day: date) -> MeteredDay:
        """A boundary with no data is balanced, since zero would cancel its customers' energy as unaccounted for."""
        for gap in self.gaps:
            point = self.points[gap.row]
            if point.purpose == Purpose.BOUNDARY and gap.suffix is None:
                net_wh = self._wh[Flow.CONSUMED] - self._wh[Flow.SENT_OUT]
                self._top_up(gap, -estimating.shortfall_wh(point.local_area, self.points, net_wh))
                self._mark(gap.row, gap.intervals, estimating.FROM_BALANCE)
            else:
                self._mark(gap.row, gap.intervals, estimating.AS_ZERO)
        points = tuple(
            replace(point, versions=tuple(sorted(versions)), estimated_by="; ".join(methods))
            for point, versions, methods in zip(self.points, self._versions, self._methods, strict=True)
        )
        return MeteredDay(day, points, self._wh[Flow.CONSUMED], self._wh[Flow.SENT_OUT], self._quality)

    def _periods(self, row: int) -> slice:
        return slice(self.points[row].first_period - 1, self.points[row].last_period)

    def _add(self, row: int, channel: Stored) -> None:
        periods, wh = self._periods(row), self._five_minute_wh(row, channel)
        if channel.flags != "A" or len(channel.counts) != PERIODS_PER_DAY:
            flags = _five_minute_flags(channel)
            wh[flags == ord("N")] = 0
            best = Quality.ACTUAL if len(channel.counts) == PERIODS_PER_DAY else Quality.PROFILED
            quality = np.maximum(QUALITY_OF_FLAG[flags[periods]], np.uint8(best))
            self._quality[row, periods] = np.maximum(self._quality[row, periods], quality)
        self._wh[channel.flow][row, periods] += wh[periods]
        self._versions[row].add(channel.id)

    def _five_minute_wh(self, row: int, channel: Stored) -> Series:
        """Customers' consumption follows their region's demand. Other energy is spread evenly."""
        if len(channel.counts) == PERIODS_PER_DAY:
            return channel.counts / COUNTS_PER_WH
        point = self.points[row]
        follows_demand = channel.flow == Flow.CONSUMED and point.duid is None
        shape = self._shapes.get(point.region, EVEN) if follows_demand else EVEN
        return share_out(channel.counts, shape) / COUNTS_PER_WH

    def _gaps_in(self, row: int, channels: Sequence[Stored]) -> Iterator[Gap]:
        """A channel that the meter's configuration names and that did not arrive is a gap too."""
        due, periods = np.zeros(PERIODS_PER_DAY, bool), self._periods(row)
        if (priced := self._priced.get(self.points[row].region)) is None:
            return
        due[periods] = priced[periods]
        if not channels:
            yield Gap(row, due)
            return
        for channel in channels:
            if "N" in channel.flags:
                yield Gap(row, due & (_five_minute_flags(channel) == ord("N")), channel.suffix, channel.flow)
        named = set(suffixes_in(max(channels, key=lambda channel: channel.id).configuration))
        for suffix in sorted(named - {channel.suffix for channel in channels}):
            if suffix[0] in FLOW_OF_SUFFIX:
                yield Gap(row, due, suffix, FLOW_OF_SUFFIX[suffix[0]])

    def _top_up(self, gap: Gap, output_wh: Series) -> None:
        for flow, sign in ((Flow.SENT_OUT, 1), (Flow.CONSUMED, -1)):
            if gap.flow in (None, flow):
                held = self._wh[flow][gap.row]
                held[gap.intervals] = (
                    np.maximum(held[gap.intervals], np.round(sign * output_wh[gap.intervals], 3)) + 0.0
                )

    def _mark(self, row: int, intervals: Mask, method: str) -> None:
        self._quality[row, intervals] = Quality.ESTIMATED
        if intervals.any() and method not in self._methods[row]:
            self._methods[row].append(method)


def _five_minute_flags(channel: Stored) -> NDArray[np.uint8]:
    return np.frombuffer(channel.flags.encode(), np.uint8).repeat(PERIODS_PER_DAY // len(channel.flags))
