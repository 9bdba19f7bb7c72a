"""Gives a market the standard FCAS requirements (NER 3.8.11(a1))."""

from datetime import datetime

from apps.core.errors import Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.dispatch.models import Constraint, ConstraintSet
from apps.dispatch.rules.requirements import GLOBAL_SET, standard_sets
from apps.dispatch.selectors.constraint_studies import known_names
from apps.dispatch.services import constraints, invocations
from apps.network import selectors as network
from apps.registration import selectors as registration


@one_at_a_time()
def add_standard(*, invoke: bool = True, at: datetime, by: User | None) -> list[str]:
    """Writes the standard sets and gives their ids. With `invoke`, the global one applies as soon as it can."""
    units = registration.units_at(at).values()
    sets = standard_sets(network.region_ids(), network.interconnectors_at(at), units)
    if not sets:
        raise Refused("No unit is registered for any FCAS, so no requirement could be met.")
    set_ids = [standard.id for standard in sets]
    constraint_ids = [definition.id for standard in sets for definition in standard.definitions]
    taken = (
        ConstraintSet.objects.filter(id__in=set_ids).first() or Constraint.objects.filter(id__in=constraint_ids).first()
    )
    if taken:
        raise Refused(f"{taken} already exists, and the standard requirements would overwrite it. Edit it instead.")
    names = known_names()
    for standard in sets:
        for definition in standard.definitions:
            constraints.write(definition, names=names, at=at, by=by)
        members = [definition.id for definition in standard.definitions]
        constraints.write_set(standard.id, standard.description, members, at=at, by=by)
    if invoke:
        invocations.invoke(GLOBAL_SET, reason="Standard FCAS requirements", at=at, by=by)
    return set_ids
