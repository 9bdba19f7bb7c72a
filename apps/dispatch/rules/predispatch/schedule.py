"""A whole run, from its packed input to its packed results, so that little passes between processes."""

from typing import NamedTuple

from apps.core import market_time
from apps.core.frozen import pack, unpack
from apps.dispatch.engine.collector import collector_paused
from apps.dispatch.engine.horizon import Horizon
from apps.dispatch.rules.predispatch import balance, fcas, network, units
from apps.dispatch.rules.predispatch.changes import Change, Criteria, significant_changes
from apps.dispatch.rules.predispatch.inputs import unpack_input
from apps.dispatch.rules.predispatch.outputs import Outline, PriceRow, Published, UnitSchedules
from apps.dispatch.rules.predispatch.solving import Solved, solve_periods

MOST_WARNINGS = 100


class Outcome(NamedTuple):
    packed_outline: bytes
    packed_published: bytes
    packed_units: bytes
    changes: list[Change]
    warnings: list[str]


@collector_paused()
def work_out(packed_input: bytes, packed_earlier: bytes | None, criteria: Criteria) -> Outcome:
    """`packed_earlier` is what the run before published, against which changes are judged."""
    given = unpack_input(packed_input)
    published, schedules = Published([], [], [], [], [], []), UnitSchedules([])
    first_seen: dict[str, str] = {}
    for solved in solve_periods(given, Horizon()):
        _add_period(published, schedules, solved, given.minutes)
        for warning in (*solved.warnings, *_contradictions(solved)):
            first_seen.setdefault(warning, market_time.show(solved.period.end))
    earlier = unpack(packed_earlier, Published) if packed_earlier else None
    prices = [PriceRow(r.interval_end, r.region, r.price, r.demand_mw, r.available_mw) for r in published.regions]
    return Outcome(
        packed_outline=pack(Outline(prices)),
        packed_published=pack(published),
        packed_units=pack(schedules),
        changes=list(significant_changes(earlier, published, criteria)) if earlier else [],
        warnings=[f"From {end}: {warning}" for warning, end in first_seen.items()][:MOST_WARNINGS],
    )


def _add_period(published: Published, schedules: UnitSchedules, solved: Solved, minutes: int) -> None:
    published.regions.extend(balance.region_rows(solved, minutes))
    published.totals.append(balance.total_row(solved, minutes))
    published.supply.extend(balance.supply_rows(solved))
    published.fcas.extend(fcas.fcas_rows(solved))
    published.flows.extend(network.flow_rows(solved))
    published.constraints.extend(network.constraint_rows(solved))
    schedules.rows.extend(units.unit_rows(solved))


def _contradictions(solved: Solved) -> list[str]:
    """The limits that could not all be kept."""
    return [f"{each.subject} could not be met ({each.kind.replace('_', ' ')})." for each in solved.result.violations]
