"""Keeps the running totals of negative residue, and clamps and releases (NER 3.8.1(b)(12))."""

from datetime import datetime

from django.urls import reverse

from apps.core import alerts, audit, market_settings
from apps.core.market_time import INTERVAL
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.models import DispatchRun, ResidueTally
from apps.dispatch.rules import residues
from apps.dispatch.rules.residues import Route, Tally

THRESHOLD = "negative_residue_threshold"


def record(
    run: DispatchRun, tallies: dict[Route, Tally], case: DispatchInput, result: DispatchResult, at: datetime
) -> None:
    """Moves `tallies` on by a run. It is called in the transaction that stores the run, so it happens once."""
    transfers = residues.transfers(case, result)
    in_spell = {route: transfer for route, transfer in transfers.items() if transfer.residue < 0 or route in tallies}
    threshold = market_settings.values_at(run.interval_end_at - INTERVAL).get(THRESHOLD) if in_spell else None
    if threshold is None:
        return
    for route, transfer in in_spell.items():
        before = tallies.get(route, Tally())
        after = residues.advance(before, transfer, threshold)
        ResidueTally.objects.create(
            run=run,
            from_region_id=route[0],
            to_region_id=route[1],
            interval_end_at=run.interval_end_at,
            flow_mw=round(transfer.flow_mw, 5),
            residue=transfer.residue,
            accumulated=after.accumulated,
            quiet_intervals=after.quiet_intervals,
            limit_mw=after.limit_mw,
        )
        if after.limit_mw != before.limit_mw:
            _report(route, before, after, at)


def _report(route: Route, before: Tally, after: Tally, at: datetime) -> None:
    clamp = residues.clamp_id(route)
    if after.limit_mw is None:
        audit.record("clamp.released", clamp, at=at, by=None, accumulated=before.accumulated)
        return
    action = "clamp.started" if before.limit_mw is None else "clamp.stepped"
    audit.record(action, clamp, at=at, by=None, accumulated=after.accumulated, limit_mw=after.limit_mw)
    if before.limit_mw is None:
        message = f"Flow from {route[0]} to {route[1]} is clamped: its negative residue is ${-after.accumulated:,.0f}."
        alerts.raise_alert(f"clamp-{clamp}", message, at=at, link=reverse("residues"))
