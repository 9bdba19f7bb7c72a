"""The method's settings, and the prices, demand and targets that it reads."""

from collections import defaultdict
from collections.abc import Container, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

import msgspec
from django.db.models import F, FloatField, Q, QuerySet, Sum
from django.db.models.functions import Cast

from apps.core import market_settings
from apps.core.billing_time import DAY, WEEK, day_of, day_start, week_start
from apps.core.errors import Refused
from apps.core.market_time import EARLIEST_YEAR, INTERVAL, show
from apps.core.products import UnitKind
from apps.dispatch.models import DispatchRun, Price, RegionDispatch, UnitDispatch
from apps.prudentials.rules.exposure.accruals import Place
from apps.prudentials.rules.exposure.method import Method
from apps.prudentials.rules.exposure.potential import INTERVALS_PER_HOUR
from apps.registration.rules.units import RegisteredUnit
from apps.registration.selectors import units_at

BEGINNING = day_start(date(EARLIEST_YEAR, 1, 1))


def has_method(at: datetime) -> bool:
    return market_settings.values_at(at).keys() >= {*Method.__struct_fields__, "price_cap", "price_floor"}


def method_at(at: datetime) -> Method:
    values, fields = market_settings.values_at(at), msgspec.structs.fields(Method)
    if any(field.name not in values for field in fields):
        raise Refused(f"The settings for credit limits have no values for {show(at)}.")
    return Method(*(field.type(values[field.name]) for field in fields))


def dispatched_days(after: datetime, until: datetime, skipped_weeks: Container[date] = ()) -> Iterator[date]:
    """The billing days with dispatch in a span. A gap of years costs one query."""
    ends = DispatchRun.objects.filter(interval_end_at__lte=until).order_by("interval_end_at")
    while end := ends.filter(interval_end_at__gt=after).values_list("interval_end_at", flat=True).first():
        day = day_of(end)
        if week_start(day) not in skipped_weeks:
            yield day
            day += DAY
        while week_start(day) in skipped_weeks:
            day = week_start(day) + WEEK
        after = day_start(day)


def _on(day: date, until: datetime) -> Q:
    return Q(interval_end_at__gt=day_start(day), interval_end_at__lte=min(day_start(day + DAY), until))


def intervals_between(after: datetime, until: datetime) -> int:
    return DispatchRun.objects.filter(interval_end_at__gt=after, interval_end_at__lte=until).count()


def index_in_day(interval_end: datetime) -> int:
    return (interval_end - day_start(day_of(interval_end))) // INTERVAL - 1


class RegionTotals(NamedTuple):
    """A day so far, by region: prices by the interval's index, and the energy and cost of demand."""

    prices: dict[str, dict[int, Decimal]]
    energy_mwh: dict[str, float]
    cost: dict[str, float]

    @property
    def intervals(self) -> int:
        return max(map(len, self.prices.values()), default=0)


def region_totals(day: date, until: datetime) -> RegionTotals:
    totals = RegionTotals(defaultdict(dict), defaultdict(float), defaultdict(float))
    demands = RegionDispatch.objects.filter(_on(day, until)).values_list("run", "region", "demand_mw")
    demand_mwh = {(run, region): mw / INTERVALS_PER_HOUR for run, region, mw in demands}
    prices = Price.objects.filter(_on(day, until), is_current=True)
    for run, region, end, price in prices.values_list("run", "region", "interval_end_at", "energy"):
        mwh = demand_mwh.get((run, region), 0.0)
        totals.prices[region][index_in_day(end)] = price
        totals.energy_mwh[region] += mwh
        totals.cost[region] += mwh * float(price)
    return totals


def spot_units(at: datetime) -> dict[str, RegisteredUnit]:
    """Those whose targets are settled at one region's price."""
    return {duid: unit for duid, unit in units_at(at).items() if unit.is_market and unit.kind != UnitKind.LINK}


def sent_out_mw(unit: RegisteredUnit, target_mw: float) -> float:
    return -target_mw if unit.kind == UnitKind.LOAD else target_mw


def loss_factor(unit: RegisteredUnit, sent_out: float) -> float:
    return float(unit.loss_factors.generation if sent_out > 0 else unit.loss_factors.load)


def _targets(day: date, until: datetime) -> QuerySet[UnitDispatch]:
    return UnitDispatch.objects.filter(run__in=DispatchRun.objects.filter(_on(day, until))).exclude(target_mw=0)


def _units_on(day: date, until: datetime) -> dict[str, RegisteredUnit]:
    return spot_units(day_start(day)) | spot_units(min(day_start(day + DAY) - INTERVAL, until))


def dispatched_mwh(day: date, until: datetime) -> dict[Place, float]:
    """Net energy sent out, by the targets of a day."""
    units, energy = _units_on(day, until), defaultdict[Place, float](float)
    for duid, name, mw in _targets(day, until).values_list("unit", "participant").annotate(Sum("target_mw")):
        if unit := units.get(duid):
            energy[name, unit.region] += sent_out_mw(unit, mw) / INTERVALS_PER_HOUR
    return energy


def earned_by_targets(day: date, until: datetime) -> dict[str, float]:
    """Targets at the spot price and the loss factor, by participant."""
    units, earned = _units_on(day, until), defaultdict[str, float](float)
    value = F("target_mw") * Cast("run__prices__energy", FloatField())
    for region in {unit.region for unit in units.values()}:
        duids = [duid for duid, unit in units.items() if unit.region == region]
        priced = _targets(day, until).filter(unit__in=duids, run__prices__region=region, run__prices__is_current=True)
        sums = priced.values_list("unit", "participant").annotate(
            up=Sum(value, filter=Q(target_mw__gt=0), default=0.0),
            down=Sum(value, filter=Q(target_mw__lt=0), default=0.0),
        )
        for duid, name, up, down in sums:
            for side, dollars in ((1, up), (-1, down)):
                factor = loss_factor(units[duid], sent_out_mw(units[duid], side))
                earned[name] += sent_out_mw(units[duid], dollars) * factor / INTERVALS_PER_HOUR
    return earned
