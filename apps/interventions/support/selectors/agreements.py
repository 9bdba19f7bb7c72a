from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from apps.core.models import User
from apps.interventions.rules.support.payments import Conduct, Span
from apps.interventions.support.models import Agreement
from apps.registration.selectors import visible_participant_ids


def everyones() -> QuerySet[Agreement]:
    return Agreement.objects.select_related("tender__need").prefetch_related("factors", "tender__terms")


def visible_to(user: User) -> QuerySet[Agreement]:
    """Those whose prices and conduct the user may see."""
    return everyones().filter(tender__participant__in=visible_participant_ids(user))


def factors_on(agreement: Agreement, day: date) -> dict[str, Decimal]:
    begun = [each for each in agreement.factors.all() if each.from_date <= day]
    return (begun[-1] if begun else agreement.factors.all()[0]).factors


def conduct_of(agreement: Agreement) -> Conduct:
    return Conduct(
        Span(agreement.start_at, agreement.end_at),
        tuple(Span(each.start_at, each.end_at or agreement.end_at) for each in agreement.unavailabilities.all()),
        tuple(Span(each.start_at, each.end_at) for each in agreement.instructions.all()),
        tuple(  # a pass before the term is paid as the term starts
            max(each.recorded_at, agreement.start_at)
            for each in agreement.tests.all()
            if each.passed and each.recorded_at
        ),
    )
