"""Each unit's own results in a solved period (NER 3.8.20(j), (k))."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

from apps.core.products import Service, UnitKind
from apps.dispatch.engine.inputs import UnitInput
from apps.dispatch.rules.assembly import RUNNING_MW
from apps.dispatch.rules.predispatch.carrying import stored_after_mwh
from apps.dispatch.rules.predispatch.network import binding
from apps.dispatch.rules.predispatch.outputs import UnitRow, rounded
from apps.dispatch.rules.predispatch.solving import Solved
from apps.registration.rules.units import RegisteredUnit, Schedule

Names = defaultdict[str, list[str]]


def unit_rows(solved: Solved) -> Iterator[UnitRow]:
    on_energy, on_fcas = _constraints_by_unit(solved)
    for unit in solved.case.units:
        yield _plant_row(solved, unit, on_energy[unit.duid], on_fcas[unit.duid])
    yield from _link_rows(solved)


def _constraints_by_unit(solved: Solved) -> tuple[Names, Names]:
    on_energy: Names = defaultdict(list)
    on_fcas: Names = defaultdict(list)
    for constraint in binding(solved):
        for term in constraint.unit_terms:
            names = (on_energy if term.service is Service.ENERGY else on_fcas)[term.subject]
            if constraint.id not in names:
                names.append(constraint.id)
    return on_energy, on_fcas


def _plant_row(solved: Solved, unit: UnitInput, on_energy: list[str], on_fcas: list[str]) -> UnitRow:
    """A slow-start unit is committed as the period in which it loads begins, and de-committed as it reaches zero."""
    registered, outcome = solved.state.units[unit.duid], solved.result.units[unit.duid]
    end, minutes = solved.period.end, solved.case.interval_minutes
    target_mw = outcome.targets_mw[Service.ENERGY]
    was_on, is_on = unit.initial_mw >= RUNNING_MW, target_mw >= RUNNING_MW
    switches = was_on != is_on and bool(unit.energy) and _is_slow_start(registered)
    limit_mwh = unit.energy_limit_mwh
    return UnitRow(
        interval_end=end,
        duid=unit.duid,
        participant=registered.participant,
        target_mw=rounded(target_mw),
        available_mw=rounded(outcome.available_mw),
        local_price=None if outcome.local_price is None else rounded(outcome.local_price),
        commit_at=end - timedelta(minutes=minutes) if switches and is_on else None,
        decommit_at=end if switches and was_on else None,
        fcas_mw={each: rounded(mw) for each, mw in outcome.targets_mw.items() if mw and each is not Service.ENERGY},
        fcas_status={service.value: status.value for service, status in outcome.fcas_status.items()},
        fcas_constraints=on_fcas,
        network_constraints=on_energy,
        intermittent_forecast_mw=unit.forecast_mw,
        semi_dispatch_cap=outcome.semi_dispatch_cap,
        stored_mwh=rounded(stored_after_mwh(unit.storage, target_mw, minutes)) if unit.storage else None,
        daily_energy_left_mwh=None if limit_mwh is None else rounded(max(limit_mwh - target_mw * minutes / 60, 0.0)),
    )


def _is_slow_start(unit: RegisteredUnit) -> bool:
    return unit.kind is UnitKind.GENERATOR and unit.schedule is Schedule.SCHEDULED and not unit.capability.fast_start


def _link_rows(solved: Solved) -> Iterator[UnitRow]:
    """Each direction of a market network service has the part of the flow that goes its way."""
    lines = {line.id: line for line in solved.case.interconnectors}
    for unit in solved.state.units.values():
        line = lines.get(unit.interconnector or "")
        if line is None or line.market_link is None:
            continue
        flow, is_forward = solved.result.interconnectors[line.id], unit.region == line.to_region
        offer = (line.market_link.to_end if is_forward else line.market_link.from_end).offer
        crossing = [each for each in binding(solved) if any(t.subject == line.id for t in each.interconnector_terms)]
        yield UnitRow(
            interval_end=solved.period.end,
            duid=unit.duid,
            participant=unit.participant,
            target_mw=rounded(max(flow.flow_mw if is_forward else -flow.flow_mw, 0.0)),
            available_mw=offer.max_avail_mw if offer else 0.0,
            network_constraints=[constraint.id for constraint in crossing],
        )
