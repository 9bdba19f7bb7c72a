"""Warnings that a date in a matter's timetable is near (NER 3.12.1)."""

from datetime import datetime

from django.db.models import Q
from django.urls import reverse

from apps.core import alerts
from apps.core.billing_time import day_at
from apps.core.business_days import business_days_after
from apps.interventions.compensation.models import Matter
from apps.interventions.compensation.selectors import matters
from apps.interventions.compensation.services.referring import tell_expert
from apps.interventions.rules.compensation.timetable import DAYS_OF_WARNING, is_near
from apps.registration.messages import tell_participant


def remind(at: datetime) -> None:
    """Once a day."""
    today = day_at(at)
    soon = business_days_after(today, DAYS_OF_WARNING)
    closing = Q(entitlements__is_current=True, entitlements__claim_by_date__range=(today, soon))
    for matter in Matter.objects.filter(closing).distinct():
        _remind_claimants(matter, at)
    for matter in Matter.objects.all():
        _remind_operator(matter, at)


def _remind_claimants(matter: Matter, at: datetime) -> None:
    for each in matters.claimable(matter, at):
        if each.claim_by_date and is_near(each.claim_by_date, day_at(at)):
            subject = f"{matter}: claims close on {each.claim_by_date}"
            link = reverse("compensation-entitlement", args=[each.pk])
            tell_participant(each.participant_id, subject, each.award.subject, link, f"claims-close:{each.pk}", at)


def _remind_operator(matter: Matter, at: datetime) -> None:
    key, step = f"compensation-due:{matter.pk}", matters.next_step(matter)
    if not step or not is_near(step[1], day_at(at)):
        alerts.withdraw(key, at=at)
        return
    task, due_date = step
    link = reverse("compensation-matter", args=[matter.pk])
    alerts.raise_alert(key, f"{matter}. {task}: due on {due_date} (NER 3.12.1).", at=at, link=link)
    referral = matters.open_referral(matter)
    if referral and referral.appointed_at:
        tell_expert(referral, f"your report is due on {due_date}", f"due:{referral.stage}", at)
