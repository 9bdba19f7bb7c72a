"""Expected unserved energy by Monte Carlo, against the reliability standard (NER 3.9.3C)."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

import numpy as np

from apps.pasa.rules.reliability import calendars
from apps.pasa.rules.reliability.energy import weekly_limits_mwh
from apps.pasa.rules.reliability.findings import Finding, Findings, ParticipantEnergy, Scenario
from apps.pasa.rules.reliability.sharing import NEGLIGIBLE
from apps.pasa.rules.reliability.simulation import Future, Model
from apps.pasa.rules.reliability.system import PERIOD_HOURS, Grid, System, by_day, by_week

DEVIATIONS_FOR_95_PERCENT = 1.959964
DAYS_PER_YEAR = 365


class Tally:
    """One scenario's results by region and day. Unserved energy is kept for each sample, to measure its spread."""

    def __init__(self, model: Model, scenario: Scenario) -> None:
        self.scenario = scenario
        self.limits_mwh = weekly_limits_mwh(model.system, scenario)
        self.available_mwh = _available_mwh(model, self.limits_mwh)
        self.unserved_mwh: list[Grid] = []
        self.short_hours = np.zeros((len(model.system.regions), len(model.system.dates)))

    def add(self, future: Future) -> None:
        unserved_mw = future.unserved_mw(self.limits_mwh)
        self.unserved_mwh.append(unserved_mw.sum(axis=2) * PERIOD_HOURS)
        self.short_hours += (unserved_mw > 0).sum(axis=2) * PERIOD_HOURS


def assess(system: System, scenarios: Sequence[Scenario], samples: int, standard_percent: float) -> Findings:
    """The same system, whose climate holds the seed, always gives the same findings."""
    model = Model(system)
    tallies = [Tally(model, scenario) for scenario in scenarios]
    for sample in range(samples):
        future = Future(model, sample)
        for tally in tallies:
            tally.add(future)
    return Findings(
        standard_percent=standard_percent,
        samples=samples,
        years=tuple(_findings(model, tallies, calendars.financial_year_of, standard_percent)),
        months=tuple(_findings(model, tallies, calendars.month_of, None)),
        energies=tuple(energy for tally in tallies for energy in _participants_energy(system, tally)),
    )


def _findings(
    model: Model, tallies: Sequence[Tally], period_of: Callable[[date], str], standard_percent: float | None
) -> Iterator[Finding]:
    """With a standard, the periods are years. Part of a year is judged against a whole year's demand at its rate."""
    system = model.system
    periods = np.array([period_of(day) for day in system.dates])
    for tally in tallies:
        unserved_mwh = np.array(tally.unserved_mwh)
        for row, region in enumerate(system.regions):
            peaks_mw, capacities = _daily_peaks_mw(system, region), _daily_capacities(model, region)
            available_mwh = model.in_region[row] @ tally.available_mwh
            daily_demand_mwh = system.climate.regions[region].poe50_mw.sum(axis=1) * PERIOD_HOURS * system.growth
            for period in np.unique(periods).tolist():
                weights = system.weights * (periods == period)
                days, demand_mwh = float(weights.sum()), float(daily_demand_mwh @ weights)
                mean_mwh, error_mwh = _estimate(unserved_mwh[:, row] @ weights)
                judged_mwh = demand_mwh * (1 if standard_percent is None else max(DAYS_PER_YEAR / days, 1))
                percent = 100 * mean_mwh / judged_mwh if judged_mwh > 0 else 0.0
                yield Finding(
                    scenario=tally.scenario,
                    region=region,
                    period=period,
                    days=round(days),
                    demand_mwh=round(demand_mwh),
                    unserved_mwh=round(mean_mwh, 3),
                    low_mwh=round(max(mean_mwh - error_mwh, 0.0), 3),
                    high_mwh=round(mean_mwh + error_mwh, 3),
                    unserved_percent=round(percent, 7),
                    loss_of_load_hours=round(float(tally.short_hours[row] @ weights) / len(unserved_mwh), 3),
                    loss_of_load_percent=round(
                        100 * float((unserved_mwh[:, row] > 0).mean(axis=0) @ weights) / days, 3
                    ),
                    available_mwh=round(available_mwh @ weights),
                    fails_standard=standard_percent is not None and percent > standard_percent,
                    **{name: round(daily[weights > 0].max()) for name, daily in peaks_mw.items()},
                    **{name: round(daily @ weights / days) for name, daily in capacities.items()},
                )


def _estimate(totals_mwh: Grid) -> tuple[float, float]:
    """The mean, and half the width of its 95% confidence interval."""
    standard_error = totals_mwh.std(ddof=1) / len(totals_mwh) ** 0.5
    return float(totals_mwh.mean()), DEVIATIONS_FOR_95_PERCENT * float(standard_error)


def _daily_peaks_mw(system: System, region: str) -> dict[str, Grid]:
    """By the name of the finding's field."""
    climate = system.climate.regions[region]
    return {
        "peak_poe10_mw": climate.poe10_mw.max(axis=1) * system.growth,
        "peak_poe50_mw": climate.poe50_mw.max(axis=1) * system.growth,
    }


def _daily_capacities(model: Model, region: str) -> dict[str, Grid]:
    """By the name of the finding's field."""
    system, available_mw = model.system, model.machines.available_mw
    here, nothing = model.in_region[system.regions.index(region)], np.zeros(len(system.dates))
    sizes_mwh = np.array([plant.storage.mwh if plant.storage else 0.0 for plant in system.plants])
    import_mw = nothing.copy()
    for way in system.transfers:
        if way.to_region == region:
            import_mw += np.minimum(way.limit_mw.mean(axis=1), way.link.availability_mw if way.link else np.inf)
    return {
        "scheduled_mw": here @ (available_mw * ~model.is_store),
        "storage_mw": here @ (available_mw * model.is_store),
        "storage_mwh": (here * sizes_mwh) @ (available_mw > 0),
        "intermittent_mw": system.farms[region].capacity_mw if region in system.farms else nothing,
        "import_limit_mw": import_mw,
    }


def _available_mwh(model: Model, limits_mwh: Grid) -> Grid:
    """What each generator could produce on each day, allowing for forced outages and energy limits."""
    possible_mwh = model.machines.available_mw * (1 - model.machines.rates) * ~model.is_store * 24
    return possible_mwh * by_day(np.minimum(limits_mwh / np.maximum(by_week(possible_mwh), NEGLIGIBLE), 1))


def _participants_energy(system: System, tally: Tally) -> Iterator[ParticipantEnergy]:
    totals_mwh: dict[str, float] = {}
    for plant, mwh in zip(system.plants, tally.available_mwh @ system.weights, strict=True):
        totals_mwh[plant.participant] = totals_mwh.get(plant.participant, 0.0) + mwh
    return (ParticipantEnergy(owner, tally.scenario, round(mwh)) for owner, mwh in sorted(totals_mwh.items()))
