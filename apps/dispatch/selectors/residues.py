"""Running totals of negative residue, and the clamps in force."""

from datetime import datetime

from django.db.models import QuerySet

from apps.core.market_time import INTERVAL
from apps.dispatch.models import DispatchRun, ResidueTally
from apps.dispatch.rules import residues
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.rules.residues import Route, Tally
from apps.dispatch.selectors import runs
from apps.network import selectors as network
from apps.network.rules.losses import RatedInterconnector


def history() -> QuerySet[ResidueTally]:
    """The newest first."""
    return ResidueTally.objects.order_by("-interval_end_at", "from_region_id", "to_region_id")


def tallies_after(run: DispatchRun | None) -> dict[Route, Tally]:
    """The spells that a run left open."""
    if run is None:
        return {}
    return {
        (row.from_region_id, row.to_region_id): Tally(row.accumulated, row.quiet_intervals, row.limit_mw)
        for row in ResidueTally.objects.filter(run=run).exclude(accumulated=0)
    }


def clamps_of(tallies: dict[Route, Tally], lines: list[RatedInterconnector]) -> list[Definition]:
    limits_mw = {route: tally.limit_mw for route, tally in tallies.items() if tally.limit_mw is not None}
    return list(residues.clamps(limits_mw, lines))


def clamps_at(start: datetime) -> list[Definition]:
    """The clamps on the interval that starts then."""
    tallies = tallies_after(runs.last_solved_before(start + INTERVAL))
    return clamps_of(tallies, network.interconnectors_at(start))


def running_totals(at: datetime) -> dict[Route, Tally]:
    """Every directional interconnector, as the last solved run left it."""
    lines = [line for line in network.interconnectors_at(at) if line.regulated]
    pairs = {(line.from_region, line.to_region) for line in lines}
    tallies = tallies_after(runs.last_solved_before(at + 2 * INTERVAL))
    return {route: tallies.get(route, Tally()) for route in sorted(pairs | {(end, start) for start, end in pairs})}
