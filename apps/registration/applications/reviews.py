"""Judges an application against the register. It is judged when lodged, whenever shown, and again on approval."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime

from django.db.models import QuerySet

from apps.core.errors import Problem
from apps.core.products import UnitKind
from apps.registration import selectors
from apps.registration.models import OPEN, Application, Participant
from apps.registration.rules.categories import Category, holders
from apps.registration.rules.proposals import Deregistration, NewCategory, NewParticipant
from apps.registration.rules.units import Schedule

PARTICIPANT_ID = re.compile(r"[A-Z0-9][A-Z0-9_]{1,19}")
CRITERIA = {"is_resident": "3.3.1(a)", "is_not_immune": "3.3.1(c)", "can_be_sued": "3.3.1(d)"}


@dataclass
class Review:
    """`problems` stop an application. `exceptions` need both sides' reasons. `notes` are for the operator to weigh."""

    starts_at: datetime
    problems: list[Problem] = field(default_factory=list)
    exceptions: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def others_open(application: Application) -> QuerySet[Application]:
    return Application.objects.filter(status__in=OPEN).exclude(pk=application.pk)


def names_of(categories: Iterable[Category], joiner: str = ", ") -> str:
    return joiner.join(sorted(category.label.lower() for category in categories))


def new_participant_problems(company: NewParticipant) -> Iterator[Problem]:
    if not PARTICIPANT_ID.fullmatch(company.participant_id):
        yield Problem("participant_id", "Use 2 to 20 letters, digits and underscores, with a letter or digit first.")
    elif Participant.objects.filter(id__iexact=company.participant_id).exists():
        yield Problem("participant_id", f"{company.participant_id} is taken.")
    for criterion, clause in CRITERIA.items():
        if not getattr(company, criterion):
            yield Problem(criterion, "Every market participant must meet this.", clause)


def new_category_problems(application: Application, asked: NewCategory, at: datetime) -> Iterator[Problem]:
    if held := selectors.categories_at(application.subject, at) & set(asked.categories):
        yield Problem("categories", f"{application.subject} is already registered as: {names_of(held)}.")


def deregistration_problems(application: Application, asked: Deregistration, ends_at: datetime) -> Iterator[Problem]:
    """No unit may be left with a participant whose remaining categories do not allow it."""
    held = selectors.lasting_categories(application.subject)
    if missing := set(asked.categories) - held:
        yield Problem("categories", f"{application.subject} has no lasting registration as: {names_of(missing)}.")
    remaining = held - set(asked.categories)
    stranded = {
        version.unit_id
        for version in selectors.registrations_from(ends_at).filter(participant=application.subject)
        if not remaining & holders(UnitKind(version.unit.kind), Schedule(version.schedule), version.validation_data)
    }
    if stranded:
        yield Problem("categories", f"First transfer or deregister {', '.join(sorted(stranded))}, from that time.")
