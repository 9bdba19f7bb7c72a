"""Reads the market into the system that a study simulates."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal

import numpy as np

from apps.core import market_settings, market_time
from apps.core.errors import Refused
from apps.core.products import UnitKind
from apps.forecasting import outlook
from apps.pasa.offers import selectors as offers
from apps.pasa.reliability import selectors, transfers
from apps.pasa.rules.reliability import calendars
from apps.pasa.rules.reliability.findings import Kind, PlantChange, Scenario
from apps.pasa.rules.reliability.offers import UnitOffer
from apps.pasa.rules.reliability.system import Farms, Grid, Limitation, Plant, Storage, System
from apps.registration.models import UnitRegistration
from apps.registration.rules.units import Fuel, Schedule

ASSUMED_STORAGE_HOURS = 2
DAYS_PER_YEAR = 365.25


def system_for(kind: Kind, seed: int, at: datetime) -> tuple[System, list[str]]:
    """The system, and a warning for each thing that had to be assumed."""
    today, settings = market_time.trading_date_at(at), market_settings.values_at(at)
    weights = calendars.weighted_days(kind, today)
    dates = list(weights)
    climate = outlook.sample_days(dates, seed, at=at)
    if not climate.regions:
        raise Refused("There are no regions to study. Set up the network first.")
    offered = offers.offers_for(dates, at=at, repeat_after=calendars.medium_term_days(today)[-1])
    registered = offers.registrations_by_unit(at)
    plants, links = [], {}
    for offer in offered.values():
        version = registered[offer.duid][-1]
        plant = _plant(offer, registered[offer.duid], settings)
        if offer.kind == UnitKind.LINK:
            links[version.unit.interconnector_id or "", offer.region] = plant
        elif offer.kind != UnitKind.LOAD:
            plants.append(plant)
    years_ahead = np.array([(day - today).days for day in dates]) / DAYS_PER_YEAR
    growth_percent = setting(settings, "demand_growth_percent") if kind == Kind.TEN_YEAR_OUTLOOK else 0.0
    limitations = selectors.limitations_in_force(at)
    system = System(
        climate=climate,
        weights=np.array(list(weights.values())),
        growth=(1 + growth_percent / 100) ** years_ahead,
        plants=tuple(plants),
        transfers=tuple(transfers.transfers_on(dates, links, at)),
        limitations=tuple(limitations),
        response_mw={region: sum(step.mw for step in steps) for region, steps in outlook.demand_response(at).items()},
        farms=_farms(dates, list(climate.regions), at),
    )
    return system, list(_warnings(kind, offered, registered, limitations))


def setting(settings: Mapping[str, Decimal], key: str) -> float:
    if key not in settings:
        raise Refused(f'The setting "{market_settings.DEFINITIONS[key].label}" has no value for this time.')
    return float(settings[key])


def plant_changes(last_date: date, at: datetime) -> list[PlantChange]:
    """Closures, and changes that are already registered, in date order (NER 3.13.3(q)(2), (3))."""
    closures = offers.closure_years(at)
    units = offers.registrations_by_unit(at) | offers.registrations_by_unit(at, Schedule.SEMI_SCHEDULED)
    changes = [change for duid, versions in units.items() for change in _changes(versions, closures.get(duid), at)]
    return sorted((change for change in changes if change.from_date <= last_date), key=lambda change: change.from_date)


def _changes(versions: Sequence[UnitRegistration], closure_year: int | None, at: datetime) -> Iterator[PlantChange]:
    first, last = versions[0], versions[-1]
    held_mw = offers.capacity_mw(first) if first.valid_from_at <= at else 0
    steps = [
        (market_time.trading_date_at(version.valid_from_at), offers.capacity_mw(version), "Committed")
        for version in versions
    ]
    if last.valid_to_at:
        steps.append((market_time.trading_date_at(last.valid_to_at), 0, "Registration ends"))
    if closure_year:
        closed = date(closure_year + 1, 1, 1)
        steps = [*(step for step in steps if step[0] < closed), (closed, 0, "Expected closure")]
    for day, mw, cause in steps:
        if mw != held_mw:
            yield PlantChange(
                first.unit_id, first.connection_point.region_id, first.unit.fuel, day, mw - held_mw, cause
            )
        held_mw = mw


def _plant(offer: UnitOffer, versions: Sequence[UnitRegistration], settings: Mapping[str, Decimal]) -> Plant:
    capability, percent = versions[-1].validation_data, offer.forced_outage_percent
    if percent is None:
        key = f"forced_outage_percent_{offer.fuel}"
        percent = setting(settings, key if key in market_settings.DEFINITIONS else "forced_outage_percent_other")
    storage = None
    if offer.kind == UnitKind.BIDIRECTIONAL:
        size_mwh = capability.storage_mwh or ASSUMED_STORAGE_HOURS * capability.generation_mw
        storage = Storage(size_mwh, capability.load_mw, capability.charge_efficiency)
    return Plant(
        duid=offer.duid,
        participant=versions[0].participant_id,
        region=offer.region,
        availability_mw=np.array(offer.availability_mw),
        machine_mw=capability.generation_mw / capability.machines,
        outage_rate=percent / 100,
        weekly_energy_mwh=offer.weekly_energy_mwh,
        storage=storage,
    )


def _farms(dates: Sequence[date], regions: Sequence[str], at: datetime) -> dict[str, Farms]:
    """The climate is that of today's farms, so it is scaled as they open and close."""
    days = [market_time.trading_date_at(at), *dates]
    wind_mw, solar_mw = ({region: np.zeros(len(days)) for region in regions} for _ in range(2))
    for farm in offers.offers_for(days, at=at, schedule=Schedule.SEMI_SCHEDULED).values():
        (solar_mw if farm.fuel == Fuel.SOLAR else wind_mw)[farm.region] += farm.availability_mw

    def scale(capacity_mw: Grid) -> Grid:
        return capacity_mw[1:] / capacity_mw[0] if capacity_mw[0] else np.ones(len(dates))

    return {
        region: Farms((wind_mw[region] + solar_mw[region])[1:], scale(wind_mw[region]), scale(solar_mw[region]))
        for region in regions
    }


def _warnings(
    kind: Kind,
    offered: Mapping[str, UnitOffer],
    registered: Mapping[str, Sequence[UnitRegistration]],
    limitations: Sequence[Limitation],
) -> Iterator[str]:
    if silent := [duid for duid, offer in offered.items() if offer.is_assumed]:
        yield f"Registered capacity stands in for the units with no offer: {', '.join(silent)}."
    stores = (duid for duid, offer in offered.items() if offer.kind == UnitKind.BIDIRECTIONAL)
    if unsized := [duid for duid in stores if not registered[duid][-1].validation_data.storage_mwh]:
        yield f"{ASSUMED_STORAGE_HOURS} hours are assumed for the stores of no registered size: {', '.join(unsized)}."
    for scenario in (Scenario.DROUGHT, Scenario.FUEL_SHORTAGE) if kind == Kind.ENERGY_ADEQUACY else ():
        if not any(limitation.scenario == scenario for limitation in limitations):
            yield f"No participant has given a limit for {scenario.label.lower()}, so it is the same as normal."
