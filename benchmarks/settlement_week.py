"""A made-up week to settle: five regions, 50 generators, ten local areas and 20 retailers. Needs Django set up."""

import io
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
from django.db import transaction

from apps.core.billing_time import day_start, days_of_week
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.products import UnitKind
from apps.metering.rules.energy import Purpose
from apps.metering.rules.readings import Readings
from apps.metering.rules.writing import day_of_energy, nem12
from apps.metering.services import receiving, standing
from apps.network import services as network
from apps.registration import services as registration
from apps.registration.rules.categories import Category
from apps.registration.rules.units import Capability, Fuel, Schedule
from apps.settlements.amounts.services import nominate_provider
from benchmarks import settlement_runs
from benchmarks.settlement_runs import LINES, REGIONS, UNITS

WEEK_START = date(2025, 1, 5)
LONG_AGO, AFTERWARDS = day_start(WEEK_START) - timedelta(days=30), day_start(WEEK_START) + timedelta(days=14)
SET_UP = {"at": LONG_AGO, "by": None}
AREAS = {f"{region}AREA{number}": region for region in REGIONS for number in (1, 2)}
RETAILERS = [f"RETAILER{number}" for number in range(20)]
DLF = Decimal("1.04")
MARKET_WH = 20_000 * 1_000_000 / 12  # in an interval


def build(points: int) -> int:
    """Gives the number of readings, which all arrive as NEM12."""
    customers = [f"C{number:09}" for number in range(points - len(UNITS) - len(AREAS))]
    with transaction.atomic():
        _add_network()
        _add_generators()
        _add_customers(customers)
        settlement_runs.store_week(WEEK_START)
    random, count = np.random.default_rng(7), 0
    for day in days_of_week(WEEK_START):
        readings = list(_readings(day, customers, random))
        text = nem12(readings, created_at=AFTERWARDS)
        receiving.receive(io.BytesIO(text.encode()), f"{day}.csv", at=AFTERWARDS, by=None)
        count += sum(len(each.counts) for each in readings)
    return count


def _add_network() -> None:
    provider = registration.add_participant("GRID", "Grid", categories=[Category.NETWORK_SERVICE_PROVIDER], **SET_UP)
    for region in REGIONS:
        network.add_region(region, region, **SET_UP)
        nominate_provider(region, provider, LONG_AGO, **SET_UP)
    for line, (start, end) in LINES.items():
        network.add_interconnector(line, line, start, end, **SET_UP)
    for area, region in AREAS.items():
        point = network.add_connection_point(area, region, **SET_UP)
        network.set_loss_factor(point, Decimal("1.02"), distribution=DLF, valid_from_at=LONG_AGO, **SET_UP)
        standing.add_local_area(area, area, region, **SET_UP)
        standing.add_meter(area, Purpose.BOUNDARY, point, local_area=area, valid_from_at=LONG_AGO, **SET_UP)


def _add_generators() -> None:
    names = sorted({owner for _, owner in UNITS.values()})
    owners = {
        name: registration.add_participant(name, name, categories=[Category.GENERATOR], **SET_UP) for name in names
    }
    for duid, (region, owner) in UNITS.items():
        point = network.add_connection_point(duid, region, **SET_UP)
        network.set_loss_factor(point, Decimal("0.98"), valid_from_at=LONG_AGO, **SET_UP)
        unit = registration.add_unit(duid, duid, UnitKind.GENERATOR, Fuel.GAS, **SET_UP)
        registration.register_unit(
            unit, owners[owner], point, Schedule.SCHEDULED, Capability(100, 600), valid_from_at=LONG_AGO, **SET_UP
        )
        standing.add_meter(f"M{duid}", unit=unit, valid_from_at=LONG_AGO, **SET_UP)


def _add_customers(customers: list[str]) -> None:
    for name in RETAILERS:
        registration.add_participant(name, name, categories=[Category.CUSTOMER], **SET_UP)
    areas = list(AREAS)
    for number, nmi in enumerate(customers):
        area, retailer = areas[number % len(areas)], RETAILERS[number // len(areas) % len(RETAILERS)]
        standing.add_meter(
            nmi, Purpose.MARKET, area, local_area=area, participant=retailer, valid_from_at=LONG_AGO, **SET_UP
        )


def _readings(day: date, customers: list[str], random: np.random.Generator) -> Iterator[Readings]:
    def sharing_the_market(rows: int) -> np.ndarray:
        return (random.uniform(0.5, 1.5, (rows, PERIODS_PER_DAY)) * MARKET_WH / rows).round()

    consumed_wh = sharing_the_market(len(customers))
    for nmi, wh in zip(customers, consumed_wh, strict=True):
        yield day_of_energy(nmi, "E1", day, wh)
    for number, area in enumerate(AREAS):
        yield day_of_energy(area, "E1", day, consumed_wh[number :: len(AREAS)].sum(axis=0) * 1.05)
    for duid, wh in zip(UNITS, sharing_the_market(len(UNITS)), strict=True):
        yield day_of_energy(f"M{duid}", "B1", day, wh * 1.06)
