"""What the acts on a matter share: its lock, refusals with a clause, and telling people."""

from datetime import datetime
from decimal import Decimal

from django.urls import reverse

from apps.core import audit
from apps.core.errors import Invalid, Problem
from apps.core.models import NoticeKind, User
from apps.core.money import to_cents
from apps.core.notices import services as notices
from apps.interventions.compensation.models import Claim, Letter, Matter
from apps.registration.messages import tell_participant

LONGEST_TEXT = 10_000
MOST_DOLLARS = Decimal(1_000_000_000)


def locked(matter_id: int) -> Matter:
    return Matter.objects.select_for_update(no_key=True).get(pk=matter_id)


def locked_claim(claim: Claim) -> Claim:
    """The claim as it now stands, with its matter locked."""
    claim.refresh_from_db(from_queryset=Claim.objects.filter(matter=locked(claim.matter_id)))
    return claim


def refusal(detail: str, clause: str, field: str = "") -> Invalid:
    return Invalid([Problem(field, detail, clause)])


def checked_dollars(field: str, dollars: Decimal, least: Decimal, most: Decimal = MOST_DOLLARS) -> Decimal:
    if not (dollars.is_finite() and least <= dollars <= most):
        raise Invalid([Problem(field, f"Give an amount from ${least:,.2f} to ${most:,.2f}.")])
    return to_cents(dollars)


def write_letter(
    claim: Claim, heading: str, text: str, dollars: Decimal | None = None, *, at: datetime, by: User | None
) -> None:
    """Records a step in a claim, and tells its participant."""
    letter = Letter.objects.create(claim=claim, heading=heading, text=text, dollars=dollars, at=at)
    audit.record("compensation.claim_advanced", claim, at=at, by=by, step=heading, dollars=dollars)
    link = reverse("compensation-claim", args=[claim.pk])
    tell_participant(claim.participant_id, f"{claim}: {heading}", text, link, f"compensation-letter:{letter.pk}", at)


def announce(matter: Matter, title: str, body: str, *, at: datetime, by: User | None) -> None:
    link, region = reverse("compensation-report", args=[matter.pk]), matter.region_id or ""
    notices.issue(NoticeKind.SETTLEMENTS, f"{matter}: {title}", body, at=at, by=by, region=region, link=link)
