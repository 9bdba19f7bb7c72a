"""Reliability studies, and the energy limits that they use."""

from datetime import datetime

from django.db.models import Max, QuerySet

from apps.core.models import User
from apps.pasa.offers import selectors as offers
from apps.pasa.reliability.models import EnergyLimitation, Study
from apps.pasa.rules.reliability.findings import Finding, Kind, ParticipantEnergy, Scenario, Shortfall
from apps.pasa.rules.reliability.system import Limitation
from apps.registration import selectors as registration


def studies() -> QuerySet[Study]:
    """The newest first."""
    return Study.objects.select_related("run_by")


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


def limitations_visible_to(user: User, at: datetime) -> QuerySet[EnergyLimitation]:
    return limitations_at(at).filter(participant__in=registration.visible_participant_ids(user))


def limitations_in_force(at: datetime) -> list[Limitation]:
    """Each limits only the units that its participant still holds."""
    holders = {duid: versions[0].participant_id for duid, versions in offers.registrations_by_unit(at).items()}
    return [
        Limitation(
            Scenario(limitation.scenario),
            tuple(duid for duid in limitation.duids if holders.get(duid) == limitation.participant_id),
            limitation.monthly_mwh,
        )
        for limitation in limitations_at(at)
    ]


def energies_visible_to(user: User) -> list[ParticipantEnergy]:
    """From the last published energy adequacy projection (NER 3.7C(r))."""
    study, own = published(Kind.ENERGY_ADEQUACY).first(), registration.visible_participant_ids(user)
    energies = study.findings.energies if study and study.findings else ()
    return [energy for energy in energies if energy.participant in own]


def compared(study: Study) -> list[tuple[Finding, float | None]]:
    """Each year's finding, with its change in MWh since the study that was published before."""
    before = published_before(study)
    earlier = before.findings.years if before and before.findings else ()
    were_mwh = {(year.scenario, year.region, year.period): year.unserved_mwh for year in earlier}
    rows = []
    for year in study.findings.years if study.findings else ():
        was_mwh = were_mwh.get((year.scenario, year.region, year.period))
        rows.append((year, None if was_mwh is None else year.unserved_mwh - was_mwh))
    return rows
