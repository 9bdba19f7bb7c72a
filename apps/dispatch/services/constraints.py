"""Writing and invoking constraints (NER 3.8.10, 3.8.11)."""

from collections.abc import Sequence
from datetime import datetime

import msgspec
from django.db import transaction

from apps.core import audit, dated
from apps.core.frozen import Frozen
from apps.core.models import User
from apps.dispatch.engine.inputs import Sense, Term
from apps.dispatch.models import Constraint, ConstraintSet, ConstraintVersion, Invocation


class ConstraintDraft(Frozen, frozen=True):
    id: str
    description: str
    sense: Sense
    rhs: float
    penalty_factor: float
    unit_terms: tuple[Term, ...] = ()
    interconnector_terms: tuple[Term, ...] = ()
    region_terms: tuple[Term, ...] = ()


@transaction.atomic
def write(draft: ConstraintDraft, *, valid_from_at: datetime, at: datetime, by: User | None) -> ConstraintVersion:
    """Adds a constraint, or a new version of one."""
    constraint, _ = Constraint.objects.get_or_create(id=draft.id)
    facts = msgspec.to_builtins(draft)
    del facts["id"]
    audit.record("constraint.written", draft.id, at=at, by=by, valid_from_at=valid_from_at)
    return dated.add_version(ConstraintVersion, {"constraint": constraint}, valid_from_at, **facts)


@transaction.atomic
def write_set(
    set_id: str, description: str, constraint_ids: Sequence[str], *, at: datetime, by: User | None
) -> ConstraintSet:
    constraint_set, _ = ConstraintSet.objects.update_or_create(id=set_id, defaults={"description": description})
    constraint_set.constraints.set(Constraint.objects.filter(id__in=constraint_ids))
    audit.record("constraint_set.written", set_id, at=at, by=by, constraints=list(constraint_ids))
    return constraint_set


@transaction.atomic
def invoke(
    constraint_set: ConstraintSet,
    from_at: datetime,
    to_at: datetime | None = None,
    *,
    at: datetime,
    by: User | None,
) -> Invocation:
    audit.record("constraint_set.invoked", constraint_set, at=at, by=by, from_at=from_at, to_at=to_at)
    return Invocation.objects.create(constraint_set=constraint_set, valid_from_at=from_at, valid_to_at=to_at)
