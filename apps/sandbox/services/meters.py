"""A sandbox's meters. Each night they send a NEM12 file through the same door as real ones."""

import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import QuerySet

from apps.core import billing_time
from apps.core.billing_time import DAY
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY
from apps.core.products import UnitKind
from apps.dispatch.models import DispatchRun, RegionDispatch, UnitDispatch
from apps.metering.models import Meter
from apps.metering.rules import writing
from apps.metering.rules.energy import Purpose
from apps.metering.rules.readings import Readings
from apps.metering.services import receiving, standing
from apps.network import selectors as network_selectors
from apps.network import services as network
from apps.sandbox.models import MeterRound
from apps.sandbox.rules import customers
from apps.sandbox.rules.customers import Values

LATE_METER, LATE_REGION, DAYS_LATE = "SA1FIRM1", "SA1", 3  # so that statements have an estimate, and later a revision
ACTUAL, ESTIMATE = "A", "E52"  # NEM12's quality and method


def connect_customers(retailers: Sequence[str], provider: str, at: datetime) -> None:
    """Gives each region a local area, whose customers are shared among the retailers."""
    since: dict[str, Any] = {"valid_from_at": at, "at": at, "by": None}
    MeterRound.objects.create(id=1, read_to_date=billing_time.day_at(at) - DAY)
    for region in network_selectors.region_ids():
        area = standing.add_local_area(customers.area_of(region), f"All of {region}", region, provider, at=at, by=None)
        point = network.add_connection_point(area.id, region, at=at, by=None)
        factor, dlf = Decimal(str(customers.TRANSMISSION_FACTOR)), Decimal(str(customers.DISTRIBUTION_FACTOR))
        network.set_loss_factor(point, factor, distribution=dlf, **since)
        standing.add_meter(customers.boundary_of(region), Purpose.BOUNDARY, point, local_area=area, **since)
        for each in customers.customers_of(region, retailers):
            standing.add_meter(
                each.nmi, Purpose.MARKET, point, local_area=area, participant=each.retailer, name=each.name, **since
            )


def connect_units(duids: Sequence[str], at: datetime) -> None:
    for duid in duids:
        standing.add_meter(duid, unit=duid, valid_from_at=at, at=at, by=None)


@transaction.atomic
def deliver_next(retailers: Sequence[str], at: datetime) -> bool:
    """Sends the earliest day that has ended and was dispatched, if it has not been sent."""
    progress = MeterRound.objects.select_for_update().first()
    day = progress and _next_day(progress.read_to_date, at)
    if not progress or not day:
        return False
    readings = [each for each in _readings(day, retailers) if each.channel.nmi != LATE_METER]
    readings += _late_meter(progress.read_to_date, day, retailers)
    if readings:
        text = writing.nem12(readings, created_at=at, sender="SANDBOX")
        receiving.receive(io.BytesIO(text.encode()), f"sandbox-{day}.csv", at=at, by=None)
    MeterRound.objects.update(read_to_date=day)
    return True


def _late_meter(read_to_date: date, day: date, retailers: Sequence[str]) -> Iterator[Readings]:
    """Its readings that are now due. In the first week, which has no like day, it sends its own estimate meanwhile."""
    meter = next((each for each in customers.customers_of(LATE_REGION, retailers) if each.nmi == LATE_METER), None)
    if meter is None:
        return
    for earlier in (read_to_date - back * DAY for back in range(DAYS_LATE)):
        if earlier <= day - DAYS_LATE * DAY and (demand_wh := _demand_wh(earlier).get(LATE_REGION)) is not None:
            yield from _channels(LATE_METER, earlier, customers.customers_wh(meter, demand_wh))
    is_first_week = not DispatchRun.objects.filter(interval_end_at__lte=billing_time.day_start(day - 7 * DAY)).exists()
    if is_first_week and (demand_wh := _demand_wh(day).get(LATE_REGION)) is not None:
        yield from _channels(LATE_METER, day, customers.customers_wh(meter, customers.levelled(demand_wh)), ESTIMATE)


def _next_day(read_to_date: date, at: datetime) -> date | None:
    """A day waits for the next interval's measurements, unless the clock has jumped past them."""
    ends = DispatchRun.objects.order_by("interval_end_at").values_list("interval_end_at", flat=True)
    first = ends.filter(interval_end_at__gt=billing_time.day_start(read_to_date + DAY)).first()
    if first is None:
        return None
    day = billing_time.day_of(first)
    end_at = billing_time.day_start(day + DAY)
    return day if at >= end_at + INTERVAL or ends.filter(interval_end_at__gt=end_at).exists() else None


def _readings(day: date, retailers: Sequence[str]) -> Iterator[Readings]:
    for region, demand_wh in _demand_wh(day).items():
        yield from _channels(customers.boundary_of(region), day, customers.boundary_wh(demand_wh))
        for each in customers.customers_of(region, retailers):
            yield from _channels(each.nmi, day, customers.customers_wh(each, demand_wh))
    meters = Meter.objects.filter(unit__isnull=False).select_related("unit")
    output_wh = _output_wh(day)
    for meter in meters:
        if meter.unit and meter.unit.duid in output_wh:
            sign = 1 if meter.unit.kind == UnitKind.LOAD else -1
            yield from _channels(meter.nmi, day, sign * output_wh[meter.unit.duid])


def _channels(nmi: str, day: date, consumed_wh: Values, method: str = ACTUAL) -> Iterator[Readings]:
    yield writing.day_of_energy(nmi, "E1", day, np.maximum(consumed_wh, 0).round(), method=method)
    yield writing.day_of_energy(nmi, "B1", day, np.maximum(-consumed_wh, 0).round(), method=method)


def _demand_wh(day: date) -> dict[str, Values]:
    """A run's demand is that of its interval's end."""
    ends_mw = _by_subject(RegionDispatch.objects.values_list("region", "interval_end_at", "demand_mw"), day, 0)
    return {region: _energy_wh(mw[:-1], mw[1:], mw[1:]) for region, mw in ends_mw.items()}


def _output_wh(day: date) -> dict[str, Values]:
    """A run's measurement is that of its interval's start."""
    metered = UnitDispatch.objects.filter(unit__meter__isnull=False)
    starts_mw = _by_subject(metered.values_list("unit", "interval_end_at", "initial_mw"), day, 1)
    return {duid: _energy_wh(mw[:-1], mw[1:], mw[:-1]) for duid, mw in starts_mw.items()}


def _energy_wh(start_mw: Values, end_mw: Values, own_mw: Values) -> Values:
    """An interval with no neighbour holds its own level, and one that was not dispatched has no energy."""
    start_mw, end_mw = (np.where(np.isnan(mw), own_mw, mw) for mw in (start_mw, end_mw))
    return np.where(np.isnan(own_mw), 0, customers.energy_wh(start_mw, end_mw))


def _by_subject(rows: QuerySet, day: date, first_period: int) -> dict[str, Values]:
    """289 values for each subject, from the run of `first_period`. Those with no run are NaN."""
    first = billing_time.day_start(day) + first_period * INTERVAL
    values: dict[str, Values] = defaultdict(lambda: np.full(PERIODS_PER_DAY + 1, np.nan))
    for subject, interval_end, mw in rows.filter(interval_end_at__range=(first, first + DAY)):
        values[subject][(interval_end - first) // INTERVAL] = mw
    return values
