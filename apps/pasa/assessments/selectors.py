"""Runs, what is published, and what an outage would do to it."""

from datetime import datetime

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from apps.core import arithmetic
from apps.core.access import Visitor, operators
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import User
from apps.core.products import UnitKind
from apps.pasa.assessments.models import Assessment, Declaration, ReviewedTerm, RunState
from apps.pasa.rules.adequacy import tables, what_if
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.adequacy.tables import Difference
from apps.pasa.rules.adequacy.what_if import Effect, Outage
from apps.registration import selectors as registration
from apps.registration.rules.units import RegisteredUnit, Schedule


def runs() -> QuerySet[Assessment]:
    """The newest first. Results and inputs are read only when they are used."""
    return Assessment.objects.defer("packed_result", "packed_case").select_related("requested_by").order_by("-id")


def published(term: Term) -> QuerySet[Assessment]:
    return runs().filter(term=term, state=RunState.PUBLISHED)


def published_before(run: Assessment) -> Assessment | None:
    return published(Term(run.term)).filter(pk__lt=run.pk).first()


def differences(run: Assessment) -> list[Difference]:
    """From the run that was published before it."""
    earlier = published_before(run)
    return tables.differences(run.result, earlier.result) if run.result and earlier and earlier.result else []


def readable(term: Term, number: int | None, visitor: Visitor) -> Assessment | None:
    """The run with this number, or else the last published. Only an operator may read one before it is published."""
    if number is None:
        return published(term).first()
    return get_object_or_404(runs().filter(term=term) if operators(visitor) else published(term), pk=number)


def is_superseded(run: Assessment) -> bool:
    return published(Term(run.term)).filter(pk__gt=run.pk).exists()


def is_reviewed(term: Term) -> bool:
    return ReviewedTerm.objects.filter(term=term).exists()


def declarations(term: Term, at: datetime) -> QuerySet[Declaration]:
    """Those in force."""
    in_force = Declaration.objects.filter(Q(ends_at=None) | Q(ends_at__gt=at), term=term)
    return in_force.select_related("notice").order_by("subject", "region")


def units_to_study(user: User, at: datetime) -> dict[str, RegisteredUnit]:
    """The user's own units that supply energy."""
    own = registration.units_at(at, participants=registration.visible_participant_ids(user))
    producing = (UnitKind.GENERATOR, UnitKind.BIDIRECTIONAL)
    return {
        duid: unit for duid, unit in own.items() if unit.kind in producing and unit.schedule != Schedule.NON_SCHEDULED
    }


def outage_effects(outage: Outage, *, at: datetime, by: User) -> list[Effect]:
    """Solves the last published runs again with the outage. It stores nothing, and reads no newer offer."""
    if outage.duid not in units_to_study(by, at):
        raise Invalid([Problem("duid", "Choose one of your own generating or bi-directional units.")])
    what_if.check(outage)
    effects = []
    for term in Term:
        run = published(term).first()
        dates = run.result.dates if run and run.result else ()
        if run and run.packed_case and any(outage.first_date <= day <= outage.last_date for day in dates):
            effects += arithmetic.calculate(what_if.effects_on_packed, bytes(run.packed_case), outage)
    if not effects:
        raise Refused("No published assessment covers those days. Choose days within the next two years.")
    return effects
