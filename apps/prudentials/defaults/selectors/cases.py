"""Cases of default, and where each stands."""

from datetime import datetime

from django.db.models import Count, Exists, Min, OuterRef, Q, QuerySet

from apps.core.models import User
from apps.prudentials.defaults.models import DefaultCase, DefaultEvent
from apps.prudentials.rules.defaults.procedure import Act, Standing, Subsisting
from apps.registration import selectors as registration
from apps.registration import suspensions
from apps.registration.models import WHOLE_MARKET, CategoryRegistration, Participant, Suspension
from apps.registration.rules.categories import USUAL_HOLDER, Category


def open_cases() -> QuerySet[DefaultCase]:
    return DefaultCase.objects.filter(closed_at=None)


def visible_to(user: User) -> QuerySet[DefaultCase]:
    """Newest first, each with a count of `subsisting` events, their `next_deadline_at`, and `is_suspended`."""
    unremedied = Q(events__remedied_at=None)
    unlifted = Suspension.objects.filter(participant=OuterRef("participant"), valid_to_at=None)
    own = DefaultCase.objects.filter(participant__in=registration.visible_participant_ids(user))
    return own.annotate(
        subsisting=Count("events", filter=unremedied),
        next_deadline_at=Min("events__deadline_at", filter=unremedied),
        is_suspended=Exists(unlifted) & Q(closed_at=None),
    ).order_by("-id")


def subsisting(case: DefaultCase) -> QuerySet[DefaultEvent]:
    return case.events.filter(remedied_at=None)


def categories_of(participant_id: str, at: datetime) -> frozenset[Category]:
    """Those in which it is registered or holds units. With neither, any may be named."""
    units = registration.units_at(at, participants=[participant_id]).values()
    held = registration.categories_at(participant_id, at) or {USUAL_HOLDER[unit.kind] for unit in units}
    return frozenset(held or Category)


def standing(case: DefaultCase, at: datetime) -> Standing:
    if case.closed_at:
        return Standing(at, ())
    events = tuple(Subsisting(e.deadline_at, e.will_not_remedy, e.external_administration) for e in subsisting(case))
    named = set(suspensions.unlifted(case.participant_id).values_list("category", flat=True))
    suspended = frozenset(Category if WHOLE_MARKET in named else map(Category, named))
    is_administered = any(event.external_administration for event in events)
    return Standing(
        at,
        events,
        categories=categories_of(case.participant_id, at),
        suspended=suspended,
        barred=frozenset(suspensions.categories_suspended(at).get(case.participant_id, ())),
        spared=_spared(case) - suspended if is_administered else frozenset(),
    )


def _spared(case: DefaultCase) -> frozenset[Category]:
    decisions = case.steps.filter(act=Act.NON_SUSPENSION).values_list("categories", flat=True)
    return frozenset(Category(category) for categories in decisions for category in categories)


def retailers(at: datetime) -> QuerySet[Participant]:
    """Those that could take over another's customers."""
    customers = CategoryRegistration.objects.at(at).filter(category=Category.CUSTOMER).values("participant")
    return Participant.objects.filter(pk__in=customers).exclude(pk__in=suspensions.suspended_at(at))
