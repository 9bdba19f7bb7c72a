"""A week of stored dispatch for the settlement benchmark: 24 solved cases, used in turn. Needs Django set up."""

from datetime import date, datetime
from random import Random

from apps.core import bulk
from apps.core.billing_time import day_start
from apps.core.frozen import pack
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY
from apps.core.products import FCAS, Direction, Service, UnitKind
from apps.dispatch.engine import inputs
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.models import DispatchRun, Price, RunRecord, RunStatus, UnitDispatch

REGIONS = [f"R{number}" for number in range(5)]
LINES = {f"LINE{number}": (REGIONS[number], REGIONS[number + 1]) for number in range(4)}
UNITS = {f"UNIT{number}": (REGIONS[number % 5], f"GENERATOR{number // 5}") for number in range(50)}
CASES = 24


def store_week(week_start: date) -> None:
    start, random = day_start(week_start), Random(7)
    cases = [_case(start, random) for _ in range(CASES)]
    results = [dispatch(case) for case in cases]
    for index in range(7 * PERIODS_PER_DAY):
        _store(start + (index + 1) * INTERVAL, cases[index % CASES], results[index % CASES])


def _case(interval_end: datetime, random: Random) -> inputs.DispatchInput:
    """Every service has a global requirement, and a local one in the last region."""
    losses = inputs.LossCurve((-500, 0, 500), (-0.05, 0.05), 0.5)
    needs = [("ALL", REGIONS, 300), ("LOCAL", REGIONS[-1:], 80)]
    return inputs.DispatchInput(
        interval_end,
        price_cap=17_500,
        price_floor=-1000,
        regions=tuple(inputs.RegionInput(region, random.uniform(3000, 5000)) for region in REGIONS),
        units=tuple(_unit(duid, region, random) for duid, (region, _) in UNITS.items()),
        interconnectors=tuple(
            inputs.InterconnectorInput(id, *ends, 0, -500, 500, losses) for id, ends in LINES.items()
        ),
        constraints=tuple(_requirement(service, *need) for service in FCAS for need in needs),
    )


def _unit(duid: str, region: str, random: Random) -> inputs.UnitInput:
    prices = tuple(sorted(random.uniform(0, 200) for _ in range(10)))
    energy = inputs.EnergyOffer(Direction.GEN, prices, (60.0,) * 10, 600, 100, 100)
    fcas = [
        inputs.FcasOffer(service, Direction.GEN, (random.uniform(1, 30),), (10,), 10, 0, 10, 590, 600)
        for service in FCAS
    ]
    return inputs.UnitInput(duid, region, UnitKind.GENERATOR, 400, (energy,), tuple(fcas), inputs.Agc(on=True))


def _requirement(service: Service, name: str, regions: list[str], mw: float) -> inputs.GenericConstraint:
    terms = tuple(inputs.Term(region, 1, service) for region in regions)
    return inputs.GenericConstraint(f"F_{name}_{service}", inputs.Sense.AT_LEAST, mw, 100_000, region_terms=terms)


def _store(interval_end: datetime, case: inputs.DispatchInput, result: DispatchResult) -> None:
    when = {"interval_end_at": interval_end}
    run = DispatchRun.objects.create(**when, status=RunStatus.SOLVED, ran_at=interval_end, gather_ms=0, solve_ms=0)
    RunRecord.objects.create(run=run, packed_input=pack(case), packed_result=pack(result))
    prices = []
    for name, region in result.regions.items():
        dollars = {service.lower(): f"{price:.5f}" for service, price in region.prices.items()}
        prices.append(Price(run=run, region_id=name, raw_energy=dollars["energy"], **when, **dollars))
    Price.objects.bulk_create(prices)
    instructions = []
    for duid, unit in result.units.items():
        fcas_mw = {service: mw for service, mw in unit.targets_mw.items() if mw and service in FCAS}
        mw = {"initial_mw": 400, "target_mw": unit.targets_mw[Service.ENERGY], "available_mw": unit.available_mw}
        instructions.append(
            {"run": run.pk, "unit": duid, "participant": UNITS[duid][1], "fcas_mw": fcas_mw} | mw | when
        )
    bulk.insert(UnitDispatch, instructions)
