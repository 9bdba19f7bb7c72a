"""Reliability studies, and the energy limits that they use."""

from datetime import datetime

from django.db.models import Max, QuerySet

from apps.pasa.reliability.models import EnergyLimitation, Study
from apps.pasa.rules.reliability.findings import Kind, Shortfall


def studies() -> QuerySet[Study]:
    """The newest first."""
    return Study.objects.defer("packed_input").select_related("run_by")


def published(kind: Kind) -> QuerySet[Study]:
    return studies().filter(kind=kind, published_at__isnull=False)


def published_before(study: Study) -> Study | None:
    return published(Kind(study.kind)).filter(pk__lt=study.pk).first()


def latest_shortfalls() -> list[Shortfall]:
    """The regions and financial years that fail the standard in the last published reliability assessment."""
    study = published(Kind.RELIABILITY).first()
    return study.findings.shortfalls() if study and study.findings else []


def limitations_at(at: datetime) -> QuerySet[EnergyLimitation]:
    """The last version of each limit that has not been withdrawn."""
    made = EnergyLimitation.objects.filter(submitted_at__lte=at).order_by()
    latest = made.values("participant", "name", "scenario").annotate(last=Max("id")).values("last")
    standing = EnergyLimitation.objects.filter(pk__in=latest).exclude(monthly_mwh={})
    return standing.order_by("participant", "name", "scenario")
