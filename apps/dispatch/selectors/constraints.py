"""Constraints, sets and invocations, and which of them apply (NER 3.8.10, 3.8.13)."""

from datetime import datetime

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from apps.core import market_time
from apps.core.market_time import INTERVAL
from apps.dispatch.models import ConstraintSetVersion, ConstraintVersion, Invocation
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.selectors import runs
from apps.network.outages import selectors as outages


def earliest_change(at: datetime) -> datetime:
    """The start of the first interval that has neither begun nor been dispatched."""
    next_start = at if market_time.is_interval_end(at) else market_time.interval_containing(at)
    return max(next_start, runs.last_interval_end() or next_start)


def current_start(at: datetime) -> datetime:
    """The start of the interval under way, which decides what applies to it."""
    return market_time.interval_containing(at) - INTERVAL


def applying_at(at: datetime) -> QuerySet[Invocation]:
    """One that is tied to an outage applies only while the outage is on."""
    return Invocation.objects.at(at).filter(Q(outage=None) | Q(outage__in=outages.on_at(at)))


def invoked_at(at: datetime) -> list[Definition]:
    """The constraints of the interval that starts at `at`, in one query. It may be any time, past or future."""
    return _definitions(ConstraintVersion.objects.at(at).filter(constraint__in=_invoked_sets(at).values("constraints")))


def held_by(set_id: str, at: datetime) -> list[Definition]:
    members = ConstraintSetVersion.objects.at(at).filter(constraint_set=set_id).values("constraints")
    return _definitions(ConstraintVersion.objects.at(at).filter(constraint__in=members))


def equations(at: datetime) -> QuerySet[ConstraintVersion]:
    """Each constraint's last version, which may be still to come."""
    return _saying_if_invoked(ConstraintVersion.objects.filter(valid_to_at=None), at)


def equations_in_force(at: datetime) -> QuerySet[ConstraintVersion]:
    return _saying_if_invoked(ConstraintVersion.objects.at(current_start(at)), at)


def versions_of(constraint_id: str) -> QuerySet[ConstraintVersion]:
    """The newest first."""
    return ConstraintVersion.objects.filter(constraint=constraint_id).order_by("-number")


def sets(at: datetime) -> QuerySet[ConstraintSetVersion]:
    """Each set's last version, which may be still to come."""
    return _sets_saying_if_invoked(ConstraintSetVersion.objects.filter(valid_to_at=None), at)


def sets_in_force(at: datetime) -> QuerySet[ConstraintSetVersion]:
    return _sets_saying_if_invoked(ConstraintSetVersion.objects.at(current_start(at)), at)


def set_versions_of(set_id: str) -> QuerySet[ConstraintSetVersion]:
    """The newest first."""
    versions = ConstraintSetVersion.objects.filter(constraint_set=set_id)
    return versions.prefetch_related("constraints").order_by("-number")


def invocations(at: datetime) -> QuerySet[Invocation]:
    """The newest first, each saying whether it `applies` to the interval under way."""
    applies = Exists(applying_at(current_start(at)).filter(pk=OuterRef("pk")))
    return Invocation.objects.select_related("outage").annotate(applies=applies).order_by("-id")


def unfinished_invocations(at: datetime) -> QuerySet[Invocation]:
    """Those that apply now, or will."""
    start = current_start(at)
    open_ended = Q(valid_to_at=None) | (Q(valid_to_at__gt=start) & Q(valid_to_at__gt=F("valid_from_at")))
    return invocations(at).filter(open_ended, Q(outage=None) | Q(outage__in=outages.unfinished_at(start)))


def _invoked_sets(at: datetime) -> QuerySet[ConstraintSetVersion]:
    return ConstraintSetVersion.objects.at(at).filter(constraint_set__in=applying_at(at).values("constraint_set"))


def _saying_if_invoked(versions: QuerySet[ConstraintVersion], at: datetime) -> QuerySet[ConstraintVersion]:
    """Adds `invoked`: whether the constraint applies to the interval under way."""
    holding_it = _invoked_sets(current_start(at)).filter(constraints=OuterRef("constraint"))
    return versions.annotate(invoked=Exists(holding_it)).order_by("constraint_id")


def _sets_saying_if_invoked(versions: QuerySet[ConstraintSetVersion], at: datetime) -> QuerySet[ConstraintSetVersion]:
    invoked = Exists(applying_at(current_start(at)).filter(constraint_set=OuterRef("constraint_set")))
    return versions.annotate(invoked=invoked).prefetch_related("constraints").order_by("constraint_set_id")


def _definitions(versions: QuerySet[ConstraintVersion]) -> list[Definition]:
    fields = ("constraint", "description", "equation", "penalty_factor", "fallback_rhs")
    return [Definition(*row) for row in versions.order_by("constraint_id").values_list(*fields)]
