"""Regions and interconnectors, interval by interval, as entries for tallies."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import msgspec
from django.db.models import BigIntegerField, F, Q
from django.db.models.functions import Cast, Round

from apps.bulletin.history.models import NonScheduledGeneration
from apps.bulletin.rules.history import readings
from apps.bulletin.rules.history.readings import REGION_MEASURES, WHOLE_MARKET
from apps.bulletin.rules.history.tallies import PRICE_SCALE, Entry, Tally, single
from apps.core.bulk import as_text
from apps.core.market_time import INTERVAL
from apps.core.products import FCAS, Service, UnitKind
from apps.dispatch.models import Flow, Price, RegionDispatch
from apps.network.models import InterconnectorRating
from apps.network.rules.losses import LossEquation
from apps.registration.models import UnitRegistration
from apps.registration.rules.units import Schedule

FCAS_NAMES = [service.value for service in FCAS]


@dataclass(frozen=True)
class Scope:
    """The intervals that end after `start` and by `end`, for one subject or all, and which may be disclosed."""

    start: datetime
    end: datetime
    subject: str | None = None
    disclosed: Q = field(default_factory=Q)

    @property
    def times(self) -> Q:
        return Q(interval_end_at__gt=self.start, interval_end_at__lte=self.end)

    def of(self, name: str) -> Q:
        """The same intervals, with the subject in the field `name`."""
        return self.times if self.subject is None else self.times & Q(**{name: self.subject})


def scaled_prices(within: Q, services: Sequence[Service]) -> Any:
    """Rows of run, region and each service's current price as a scaled integer."""
    scaled = [Cast(Round(F(service.lower()) * PRICE_SCALE), BigIntegerField()) for service in services]
    return Price.objects.filter(within, is_current=True).values_list("run", "region", *scaled)


def energy_prices(within: Q) -> dict[tuple[int, str], int]:
    return {(run, region): price for run, region, price in scaled_prices(within, [Service.ENERGY])}


def regions(scope: Scope) -> Iterator[Entry]:
    """Each region, and the whole market if no subject is named."""
    prices = energy_prices(scope.of("region"))
    rows = RegionDispatch.objects.filter(scope.of("region"))
    by_interval: dict[datetime, list[Tally]] = defaultdict(list)
    columns = ("run", "region", "interval_end_at", as_text("fuel_mw"), *REGION_MEASURES)
    for run, region, end, fuel_mw, *totals_mw in rows.values_list(*columns):
        if (run, region) in prices:  # an interval may be stored between the two queries
            tally = readings.region(prices[run, region], totals_mw, msgspec.json.decode(fuel_mw))
            by_interval[end].append(tally)
            yield Entry(region, end, tally)
    if scope.subject is None:
        yield from (Entry(WHOLE_MARKET, end, readings.whole_market(each)) for end, each in by_interval.items())


def fcas_prices(scope: Scope) -> Iterator[Entry]:
    rows = scaled_prices(scope.of("region"), FCAS).annotate(end=F("interval_end_at"))
    for _, region, *prices, end in rows:
        yield Entry(region, end, single(dict(zip(FCAS_NAMES, prices, strict=True)), *FCAS_NAMES))


def non_scheduled(scope: Scope) -> Iterator[Entry]:
    columns = ("region", "interval_end_at", "demand_mw", "non_scheduled_mw")
    demands = RegionDispatch.objects.filter(scope.of("region")).values_list(*columns)
    recorded = NonScheduledGeneration.objects.filter(scope.of("region"))
    rows = recorded.values_list("region", "interval_end_at", "actual_mw", "allowance_mw")
    known = {(region, end): (actual_mw, allowance_mw) for region, end, actual_mw, allowance_mw in rows}
    registered = _non_scheduled_periods(scope)
    for region, end, demand_mw, measured_mw in demands:
        actual_mw, allowance_mw = known.get((region, end), (None, None))
        if measured_mw is not None:
            actual_mw = measured_mw
        elif not any(start <= end - INTERVAL < stop for start, stop in registered[region]):
            actual_mw = 0.0
        yield Entry(region, end, readings.non_scheduled(demand_mw, actual_mw, allowance_mw))


def _non_scheduled_periods(scope: Scope) -> dict[str, set[tuple[datetime, datetime]]]:
    """When each region had a non-scheduled generating unit. At any other time its total is known to be nothing."""
    units = UnitRegistration.objects.filter(schedule=Schedule.NON_SCHEDULED, unit__kind=UnitKind.GENERATOR)
    found = defaultdict(set)
    for region, start, stop in units.values_list("connection_point__region", "valid_from_at", "valid_to_at"):
        found[region].add((start, stop or scope.end))
    return found


def flows(scope: Scope) -> Iterator[Entry]:
    demand_mw: dict[int, dict[str, float]] = defaultdict(dict)
    rows = list(
        Flow.objects.filter(scope.of("interconnector")).values_list(
            "run", "interconnector", "interval_end_at", "flow_mw", "losses_mw", "min_mw", "max_mw"
        )
    )
    for run, region, mw in RegionDispatch.objects.filter(scope.times).values_list("run", "region", "demand_mw"):
        demand_mw[run][region] = mw
    equations = _loss_equations(scope)
    for run, line, end, flow_mw, losses_mw, min_mw, max_mw in rows:
        equation = next((each for start, each in equations[line] if start <= end - INTERVAL), None)
        factor = readings.loss_factor(equation, flow_mw, demand_mw[run]) if equation else None
        yield Entry(line, end, readings.flow(flow_mw, losses_mw, min_mw, max_mw, factor))


def _loss_equations(scope: Scope) -> dict[str, list[tuple[datetime, LossEquation]]]:
    """Each line's equations and their starts, the latest first."""
    ratings = InterconnectorRating.objects.filter(valid_from_at__lt=scope.end).exclude(valid_to_at__lte=scope.start)
    found = defaultdict(list)
    rows = ratings.order_by("-valid_from_at").values_list("interconnector", "valid_from_at", "loss_equation")
    for line, start, equation in rows:
        found[line].append((start, msgspec.convert(equation, LossEquation)))
    return found
