"""Scheduled constraints, which dispatch, pre-dispatch and PASA all read."""

from datetime import datetime

from apps.core.models import User
from apps.dispatch.models import Invocation
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.services import constraints, invocations
from apps.interventions.support.models import Instruction, Stage


def schedule(definition: Definition, held: Instruction | Stage, at: datetime, by: User | None) -> Invocation:
    """Writes the constraint, in a set of its own, and invokes it for the period of `held`."""
    constraints.write(definition, at=at, by=by)
    constraints.write_set(definition.id, definition.description, [definition.id], at=at, by=by)
    return invocations.invoke(definition.id, held.start_at, held.end_at, reason=definition.description, at=at, by=by)


def cut_short(held: Instruction | Stage, end_at: datetime, at: datetime, by: User | None) -> None:
    """Ends it at a time still to come. The operator may already have revoked its constraint by hand."""
    held.end_at = max(held.start_at, min(held.end_at, end_at))
    held.save(update_fields=["end_at"])
    invocation = held.invocation
    if invocation is None or invocation.never_applied:
        return
    if invocation.valid_to_at and invocation.valid_to_at <= max(end_at, held.end_at):
        return
    if held.end_at == held.start_at:
        invocations.revoke(invocation.pk, at=at, by=by)
    else:
        invocations.amend_end(invocation.pk, held.end_at, at=at, by=by)
