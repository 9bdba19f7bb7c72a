"""Writing constraints and sets (NER 3.8.10, 3.8.11). A change is a new version, from an interval still to come."""

import re
from collections.abc import Collection, Iterator
from datetime import datetime
from typing import Any, TypeVar

from django.db.models import Max, Q
from msgspec.structs import asdict

from apps.core import audit
from apps.core.errors import Conflict, Invalid, Problem
from apps.core.models import User
from apps.core.periods import period_problems
from apps.core.transactions import one_at_a_time
from apps.dispatch.models import Constraint, ConstraintSet, ConstraintSetVersion, ConstraintVersion
from apps.dispatch.rules.constraints import NON_CONFORMANCE_PREFIX, Definition
from apps.dispatch.rules.equations.errors import suggestion
from apps.dispatch.rules.equations.syntax import LARGEST_NUMBER
from apps.dispatch.rules.intervention.measures import CONSTRAINT_PREFIX
from apps.dispatch.rules.residues import CLAMP_PREFIX
from apps.dispatch.selectors import constraint_studies
from apps.dispatch.selectors.constraint_studies import Names
from apps.dispatch.selectors.constraints import earliest_change

VersionT = TypeVar("VersionT", ConstraintVersion, ConstraintSetVersion)
ID = re.compile(r"[A-Za-z0-9#$@~_][A-Za-z0-9#$@~_&+:<>^.-]{0,59}")
LOWEST_PENALTY, HIGHEST_PENALTY = 0.001, 2000
MAX_SET_SIZE = 2000


@one_at_a_time()
def write(
    definition: Definition,
    *,
    valid_from_at: datetime | None = None,
    based_on: int | None = None,
    names: Names | None = None,
    at: datetime,
    by: User | None,
) -> ConstraintVersion:
    """Adds a constraint, or a version of one, from `valid_from_at` or as soon as can be.

    `based_on` is the version that the writer last saw, or 0 for a new constraint. To write many, pass `names`.
    """
    earliest = earliest_change(at)
    problems = [
        *_definition_problems(definition, names or constraint_studies.known_names()),
        *period_problems(earliest, valid_from_at=valid_from_at),
    ]
    if problems:
        raise Invalid(problems)
    facts = asdict(definition)
    constraint, _ = Constraint.objects.select_for_update().get_or_create(id=facts.pop("id"))
    version = _add_version(ConstraintVersion, {"constraint": constraint}, valid_from_at or earliest, based_on, facts)
    dates = {"version": version.number, "valid_from_at": version.valid_from_at}
    audit.record("constraint.written", constraint, at=at, by=by, **dates, **facts)
    return version


@one_at_a_time()
def write_set(
    set_id: str,
    description: str,
    constraint_ids: Collection[str],
    *,
    valid_from_at: datetime | None = None,
    based_on: int | None = None,
    at: datetime,
    by: User | None,
) -> ConstraintSetVersion:
    """Adds a set, or a version of one. If the set is invoked, its new members apply from the version's start."""
    earliest = earliest_change(at)
    problems = [
        *_id_problems(set_id),
        *_member_problems(constraint_ids),
        *period_problems(earliest, valid_from_at=valid_from_at),
    ]
    if problems:
        raise Invalid(problems)
    constraint_set, _ = ConstraintSet.objects.select_for_update().get_or_create(id=set_id)
    subject, facts = {"constraint_set": constraint_set}, {"description": description}
    version = _add_version(ConstraintSetVersion, subject, valid_from_at or earliest, based_on, facts)
    members = sorted(set(constraint_ids))
    version.constraints.set(Constraint.objects.filter(id__in=members))
    dates = {"version": version.number, "valid_from_at": version.valid_from_at}
    audit.record("constraint_set.written", set_id, at=at, by=by, **dates, constraints=members)
    return version


def _add_version(
    model: type[VersionT], subject: dict[str, Any], start: datetime, based_on: int | None, facts: dict[str, Any]
) -> VersionT:
    """The new version holds from `start` on. It cuts short the one in force then, and replaces any later ones."""
    versions = model.objects.filter(**subject)
    last = versions.aggregate(last=Max("number"))["last"] or 0
    if based_on is not None and based_on != last:
        cause = "This id is taken" if based_on == 0 else f"It is at version {last}, and you edited version {based_on}"
        raise Conflict(f"{cause}. Open the latest version, and make your change there.")
    for overtaken in versions.filter(Q(valid_to_at=None) | Q(valid_to_at__gt=start)):
        overtaken.valid_to_at = max(start, overtaken.valid_from_at)
        overtaken.save(update_fields=["valid_to_at"])
    return model.objects.create(**subject, **facts, number=last + 1, valid_from_at=start)


def _id_problems(name: str) -> Iterator[Problem]:
    if not ID.fullmatch(name):
        yield Problem("id", "Use up to 60 letters, digits and # $ @ ~ _, and after the first also & + : < > ^ . -")
    elif name.upper().startswith((NON_CONFORMANCE_PREFIX, CLAMP_PREFIX)):
        yield Problem("id", f"{NON_CONFORMANCE_PREFIX} and {CLAMP_PREFIX} begin the ids of automatic constraints.")
    elif name.upper().startswith(CONSTRAINT_PREFIX):
        yield Problem("id", f"{CONSTRAINT_PREFIX} begins the ids of the constraints that an intervention imposes.")


def _definition_problems(definition: Definition, names: Names) -> Iterator[Problem]:
    yield from _id_problems(definition.id)
    if not LOWEST_PENALTY <= definition.penalty_factor <= HIGHEST_PENALTY:
        yield Problem("penalty_factor", f"A penalty is {LOWEST_PENALTY} to {HIGHEST_PENALTY:,} times the price cap.")
    if not abs(definition.fallback_rhs or 0) <= LARGEST_NUMBER:
        yield Problem("fallback_rhs", f"A fallback is within ±{LARGEST_NUMBER:,.0f}.")
    try:
        equation = constraint_studies.checked(definition.equation, names)
    except Invalid as invalid:
        yield from invalid.problems
    else:
        if definition.fallback_rhs is None and equation.fixed_rhs() is None:
            yield Problem("fallback_rhs", "Give the value to use when the formula cannot be worked out.")


def _member_problems(constraint_ids: Collection[str]) -> Iterator[Problem]:
    if not 1 <= len(constraint_ids) <= MAX_SET_SIZE:
        yield Problem("constraints", f"A set holds 1 to {MAX_SET_SIZE:,} constraints.")
        return
    found = Constraint.objects.filter(id__in=constraint_ids).values_list("id", flat=True)
    for name in sorted(set(constraint_ids) - set(found))[:10]:
        hint = suggestion(name, Constraint.objects.values_list("id", flat=True))
        yield Problem("constraints", f'There is no constraint "{name}".{hint}')
