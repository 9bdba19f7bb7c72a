"""A matter's days as settlement has them, so that compensation uses the same energy and prices."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from apps.core.billing_time import DAY, day_of, day_start
from apps.core.products import Service
from apps.interventions.compensation.models import Matter
from apps.interventions.compensation.selectors import matters
from apps.interventions.rules.compensation.awards import INTERVALS_PER_HOUR
from apps.interventions.rules.compensation.suspension import Supply
from apps.settlements.amounts import gathering, selectors
from apps.settlements.amounts.models import SettledDay
from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.inputs import period_of


class Reading(NamedTuple):
    """A unit's adjusted energy in an interval. `net_mwh` is negative for consumption."""

    net_mwh: float = 0.0
    sent_out_mwh: float = 0.0
    loss_factor: float = 1.0
    dlf: float = 1.0


def days_of(matter: Matter, at: datetime) -> list[SettledDay] | None:
    """None until each of its days has ended and, if it has prices, is settled."""
    dates = matters.days_of(matter)
    if at < day_start(dates[-1] + DAY):
        return None
    days = selectors.latest_days(dates[0], dates[-1])
    missing = set(dates) - {each.day for each in days}
    return None if not days or any(gathering.prices_on(day).exists() for day in missing) else days


def basis_of(days: Sequence[SettledDay]) -> str:
    return " ".join(str(day.pk) for day in days)


class Settled:
    """Looks up intervals by their end."""

    def __init__(self, days: Sequence[SettledDay]) -> None:
        self.days = {each.day: Day(selectors.input_of(each)) for each in days}
        self.rows: dict[tuple[object, str | None], list[int]] = defaultdict(list)
        for date, day in self.days.items():
            for row, point in enumerate(day.points):
                self.rows[date, point.duid].append(row)

    def priced(self, ends: Iterable[datetime]) -> list[datetime]:
        return [end for end in ends if day_of(end) in self.days and _column(end) in self._day(end).intervals]

    def prices(self, end: datetime) -> dict[str, dict[Service, float]]:
        return self._day(end).intervals[_column(end)].prices

    def reading(self, duid: str, end: datetime) -> Reading:
        day, column = self._day(end), _column(end)
        rows = [row for row in self.rows[day_of(end), duid] if day.energy.is_settled[row, column]]
        if not rows:
            return Reading()
        sent_out_mwh = float(sum(day.energy.asoe[row, column] for row in rows))
        net_mwh = sent_out_mwh + float(sum(day.energy.ace[row, column] for row in rows))
        point = day.points[rows[0]]
        loss_factor = point.generation_tlf if net_mwh > 0 else point.load_tlf
        return Reading(net_mwh, sent_out_mwh, float(loss_factor), float(point.dlf))

    def supply(
        self, duid: str, region: str, ends: Iterable[datetime], *, is_net: bool = False, has_energy: bool = True
    ) -> Supply:
        """Its revenue is for FCAS and for energy sent out, or if `is_net`, less what it paid for energy.

        Unless it `has_energy`, only its FCAS counts.
        """
        sent_out_mwh = revenue = 0.0
        enabled_mw: dict[Service, float] = defaultdict(float)
        for end in ends:
            reading, prices = self.reading(duid, end) if has_energy else Reading(), self.prices(end)[region]
            sent_out_mwh += reading.sent_out_mwh
            traded_mwh = reading.net_mwh if is_net else reading.sent_out_mwh
            revenue += traded_mwh * reading.loss_factor * prices[Service.ENERGY]
            for service, mw in self._enabled_mw(duid, end).items():
                enabled_mw[service] += mw
                revenue += mw * prices[service] / INTERVALS_PER_HOUR
        return Supply(sent_out_mwh, revenue, dict(enabled_mw))

    def regional_mwh(self, ends: Iterable[datetime]) -> tuple[dict[str, float], dict[str, float]]:
        """Consumed and sent out, by region."""
        consumed: dict[str, float] = defaultdict(float)
        sent_out: dict[str, float] = defaultdict(float)
        for end in ends:
            day, column = self._day(end), _column(end)
            for row, holder in enumerate(day.holders):
                consumed[holder.region] += float(day.consumed_mwh[row, column])
                sent_out[holder.region] += float(day.sent_out_mwh[row, column])
        return dict(consumed), dict(sent_out)

    def _enabled_mw(self, duid: str, end: datetime) -> dict[Service, float]:
        enabled = self._day(end).intervals[_column(end)].run.enabled
        return next((unit.mw for unit in enabled if unit.duid == duid), {})

    def _day(self, end: datetime) -> Day:
        return self.days[day_of(end)]


def _column(end: datetime) -> int:
    return period_of(day_of(end), end) - 1
