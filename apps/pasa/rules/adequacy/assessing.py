"""Assesses a case, and gives every output of NER 3.7.2(f) and 3.7.3(h)."""

from itertools import groupby

import numpy as np

from apps.pasa.rules.adequacy.case import Array, Case, Region, Term
from apps.pasa.rules.adequacy.network import transfer_limits
from apps.pasa.rules.adequacy.placing import Placement, Placer, Study
from apps.pasa.rules.adequacy.results import Binding, Columns, Result, level_of
from apps.pasa.rules.adequacy.system import System


def assess(case: Case) -> tuple[Result, list[str]]:
    """The result, and a warning for each constraint that was left out."""
    system = System(case)
    placer = Placer(system)
    whole = _joined([placer.place(number) for number in range(len(case.blocks))])
    reported = [number for number, period in enumerate(case.periods) if period.is_reported]
    result = Result(
        term=case.term,
        starts_at=case.starts_at,
        ends=tuple(case.periods[number].end for number in reported),
        dates=tuple(case.periods[number].trading_date for number in reported),
        regions={region.id: _region_columns(system, region, whole, reported) for region in case.regions},
        lines={line.id: _rounded(transfer_limits(case, line, system.limits), reported) for line in case.lines},
        bindings=_bindings(system, whole),
        peak_at={region.id: region.peak_at for region in case.regions if region.peak_at},
    )
    return result, system.warnings


def _joined(blocks: list[Placement]) -> Placement:
    def study(region: str) -> Study:
        parts = [block.studies[region] for block in blocks]
        return Study(
            reserve_mw=np.hstack([part.reserve_mw for part in parts]),
            output_mw=np.hstack([part.output_mw for part in parts]),
            is_binding=np.hstack([part.is_binding for part in parts]),
        )

    studies = {region: study(region) for region in blocks[0].studies}
    return Placement(studies, np.hstack([block.violation_mw for block in blocks]))


def _rounded(columns: dict[str, Array], periods: list[int]) -> Columns:
    return {name: tuple(np.rint(values[periods]).astype(int).tolist()) for name, values in columns.items()}


def _region_columns(system: System, region: Region, whole: Placement, reported: list[int]) -> Columns:
    study = whole.studies[region.id]
    largest_mw, next_largest_mw = system.losses_mw[region.id]
    assessed = {
        "scheduled_load_mw": system.load_mw[region.id],
        "demand_response_mw": np.full(len(system.hours), region.response_mw),
        "intermittent_mw": system.intermittent_mw[region.id],
        "available_mw": system.case.total_mw(plant.available_mw for plant in system.plant_in(region.id)),
        **_capacities(system, region.id, study),
        "reserve_mw": study.reserve_mw,
        "one_loss_mw": largest_mw,
        "two_losses_mw": largest_mw + next_largest_mw,
    }
    columns = _rounded(assessed, reported)
    forecasts = {}
    for name, values in region.forecasts.items():
        allowance_mw = system.load_mw[region.id][reported] if name.startswith("demand_") else 0
        forecasts[name] = tuple(map(round, np.add(values, allowance_mw).tolist()))
    levels = map(level_of, columns["reserve_mw"], columns["one_loss_mw"], columns["two_losses_mw"])
    return forecasts | columns | {"level": tuple(levels)}


def _capacities(system: System, region: str, study: Study) -> dict[str, Array]:
    """What can and cannot run continuously. The short term allows for the network; the medium term does not."""
    continuous_mw, limited_mw, placed_mw = np.zeros((3, len(system.hours)))
    for source, output_mw in zip(system.sources, study.output_mw, strict=True):
        if source.region != region:
            continue
        capacity_mw = source.available_mw
        if system.case.term == Term.SHORT:
            is_held_back = study.is_binding[np.array(source.factors) > 0].any(axis=0)
            capacity_mw = np.where(is_held_back, output_mw, capacity_mw)
        for number, block in enumerate(system.case.blocks):
            if system.is_short_of_energy(source, number, block):
                limited_mw[block.periods] += capacity_mw[block.periods]
                placed_mw[block.periods] += output_mw[block.periods]
            else:
                continuous_mw[block.periods] += capacity_mw[block.periods]
    return {"continuous_mw": continuous_mw, "energy_limited_mw": limited_mw, "energy_limited_placed_mw": placed_mw}


def _bindings(system: System, whole: Placement) -> tuple[Binding, ...]:
    """Each unbroken run of half hours or days in which a limit binds in some region's study, or is violated."""
    periods = system.case.periods
    spans = [list(slices) for _, slices in groupby(range(len(periods)), lambda number: periods[number].end)]
    found = []
    for row, limit in enumerate(system.limits):
        binds = {region: study.is_binding[row] for region, study in whole.studies.items()}
        matters = np.any([*binds.values(), whole.violation_mw[row].round() > 0], axis=0).tolist()
        span_matters = [any(matters[number] for number in span) for span in spans]
        for does_matter, run in groupby(zip(span_matters, spans, strict=True), lambda pair: pair[0]):
            if does_matter:
                numbers = [number for _, span in run for number in span]
                binding = Binding(
                    constraint=limit.invoked.definition.id,
                    description=limit.invoked.definition.description,
                    start=periods[numbers[0]].start,
                    end=periods[numbers[-1]].end,
                    regions=tuple(region for region, flags in binds.items() if flags[numbers].any()),
                    violation_mw=round(whole.violation_mw[row, numbers].max()),
                )
                found.append(binding)
    return tuple(sorted(found, key=lambda binding: (binding.start, binding.constraint)))
