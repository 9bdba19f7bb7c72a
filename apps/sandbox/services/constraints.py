"""Writes and invokes the demo's constraint sets."""

from datetime import datetime

from apps.dispatch.engine.inputs import Sense, Term
from apps.dispatch.services import constraints
from apps.dispatch.services.constraints import ConstraintDraft
from apps.sandbox.rules import grid
from apps.sandbox.rules.grid import Limit, Requirement

# Multiples of the price cap: dispatch gives up frequency control before it overloads a line.
NETWORK_PENALTY, FCAS_PENALTY = 30, 8


def invoke_all(at: datetime) -> None:
    for set_id, group in grid.constraint_sets().items():
        drafts = [*map(_limit, group.limits), *map(_requirement, group.requirements)]
        for draft in drafts:
            constraints.write(draft, valid_from_at=at, at=at, by=None)
        ids = [draft.id for draft in drafts]
        constraint_set = constraints.write_set(set_id, group.description, ids, at=at, by=None)
        constraints.invoke(constraint_set, at, at=at, by=None)


def _limit(limit: Limit) -> ConstraintDraft:
    return ConstraintDraft(
        id=limit.id,
        description=limit.description,
        sense=Sense.AT_MOST,
        rhs=limit.limit_mw,
        penalty_factor=NETWORK_PENALTY,
        unit_terms=tuple(Term(duid, factor) for duid, factor in limit.units.items()),
        interconnector_terms=tuple(Term(line, factor) for line, factor in limit.interconnectors.items()),
    )


def _requirement(need: Requirement) -> ConstraintDraft:
    regions = need.regions or tuple(grid.regions())
    services = " and ".join(service.label.lower() for service in need.services)
    place = ", ".join(need.regions) or "any region"
    return ConstraintDraft(
        id=need.id,
        description=f"Enable enough {services} in {place}",
        sense=Sense.AT_LEAST,
        rhs=need.need_mw,
        penalty_factor=FCAS_PENALTY,
        region_terms=tuple(Term(region, 1.0, service) for region in regions for service in need.services),
    )
