"""Choosing an independent expert, and the parties' say (NER 3.12.3)."""

from datetime import datetime

from django.urls import reverse

from apps.core import alerts, audit, inbox
from apps.core.billing_time import day_at
from apps.core.business_days import business_days_after
from apps.core.models import MarketRole, User
from apps.core.transactions import one_at_a_time
from apps.interventions.compensation.models import Claim, ClaimStage, Letter, Matter, Referral, ReferralStage
from apps.interventions.compensation.selectors import matters
from apps.interventions.compensation.services.claiming import check_claimant
from apps.interventions.compensation.services.common import (
    LONGEST_TEXT,
    announce,
    locked,
    locked_claim,
    refusal,
    write_letter,
)
from apps.interventions.rules.compensation.claims import objection_stands
from apps.interventions.rules.compensation.timetable import DAYS_TO_OBJECT
from apps.registration.acting import check_operator, checked_text

OBJECTION = "Objection to the nominee"
SUBMISSION = "Submission to the expert"
MOST_SUBMISSIONS = 50


@one_at_a_time()
def nominate(matter: Matter, expert: str, *, at: datetime, by: User | None) -> Referral:
    """Publishes the operator's nominee, by username, for the claims that have been referred."""
    check_operator(by)
    matter = locked(matter.pk)
    waiting = list(matter.claims.filter(stage=ClaimStage.REFERRED, referral=None))
    if matters.open_referral(matter):
        raise refusal("This matter already has an expert, or a nominee.", "3.12.3(b1)")
    if not waiting:
        raise refusal("No referred claim is waiting for an expert.", "3.12.3(a)")
    last_date = business_days_after(day_at(at), DAYS_TO_OBJECT)
    referral = matter.referrals.create(expert=_expert(expert), nominated_at=at, object_by_date=last_date)
    referral.claims.set(waiting)
    text = f"The operator proposes {expert}. Those whose claims are referred may object until {last_date}."
    for claim in waiting:
        write_letter(claim, "Expert nominated", text, at=at, by=by)
    announce(matter, "independent expert nominated", text, at=at, by=by)
    return referral


@one_at_a_time()
def object_to_nominee(claim: Claim, reasons: str, *, at: datetime, by: User | None) -> None:
    check_claimant(claim.participant_id, by)
    referral = locked_claim(claim).referral
    if not referral or referral.appointed_at or day_at(at) > referral.object_by_date:
        raise refusal(f"Object within {DAYS_TO_OBJECT} business days of a nomination.", "3.12.3(a1)")
    objections = Letter.objects.filter(claim__referral=referral, heading=OBJECTION)
    if objections.filter(claim__participant=claim.participant_id).exists():
        raise refusal(f"{claim.participant_id} has already objected.", "3.12.3(a1)")
    write_letter(claim, OBJECTION, checked_text("reasons", reasons, LONGEST_TEXT), at=at, by=by)
    if objection_stands(objections.count(), referral.claims.values("participant").distinct().count()):
        referral.stage = ReferralStage.OBJECTED
        referral.save(update_fields=["stage"])
        message = f"The nominee for {claim.matter} is objected to. Ask the Commission for one (NER 3.12.3(a1))."
        link = reverse("compensation-matter", args=[claim.matter_id])
        alerts.raise_alert(f"compensation-objection:{referral.pk}", message, at=at, link=link)


@one_at_a_time()
def appoint(matter: Matter, expert: str = "", *, at: datetime, by: User | None) -> Referral:
    """The nominee, once the time to object is over. After a valid objection, `expert` is the Commission's."""
    check_operator(by)
    referral = matters.open_referral(locked(matter.pk))
    if not referral or referral.appointed_at:
        raise refusal("No nominee is waiting to be appointed.", "3.12.3(a)")
    if referral.stage == ReferralStage.OBJECTED:
        if not expert:
            raise refusal("An objection stands. Name the Commission's nominee.", "3.12.3(a2)", "expert")
        referral.expert = _expert(expert)
    elif day_at(at) <= referral.object_by_date:
        raise refusal(f"Objections may be made until {referral.object_by_date}.", "3.12.3(a1)")
    elif expert not in ("", referral.expert.username):
        raise refusal(f"With no valid objection, {referral.expert} must be appointed.", "3.12.3(a)", "expert")
    referral.stage, referral.appointed_at = ReferralStage.APPOINTED, at
    referral.save()
    alerts.withdraw(f"compensation-objection:{referral.pk}", at=at)
    audit.record("compensation.expert_appointed", matter, at=at, by=by, expert=referral.expert.username)
    text = f"{referral.expert} will determine the referred claims."
    announce(matter, "independent expert appointed", text, at=at, by=by)
    tell_expert(referral, "you are appointed", "appointed", at)
    return referral


@one_at_a_time()
def submit(claim: Claim, text: str, *, at: datetime, by: User | None) -> None:
    """An answer to the expert, a request to meet, or a submission on the draft."""
    check_claimant(claim.participant_id, by)
    referral = locked_claim(claim).referral
    if not referral or not referral.appointed_at:
        raise refusal("No expert has been appointed for this claim.", "3.12.3(a)")
    if referral.submit_by_date and day_at(at) > referral.submit_by_date:
        raise refusal(f"Submissions closed on {referral.submit_by_date}.", "3.12.3(c)(3)")
    count = claim.letters.filter(heading=SUBMISSION).count()
    if count >= MOST_SUBMISSIONS:
        raise refusal(f"A claim may have {MOST_SUBMISSIONS} submissions.", "")
    write_letter(claim, SUBMISSION, checked_text("text", text, LONGEST_TEXT), at=at, by=by)
    tell_expert(referral, f"a submission on {claim}", f"submission:{claim.pk}:{count}", at)


def tell_expert(referral: Referral, subject: str, cause: str, at: datetime) -> None:
    link = reverse("expert-referral", args=[referral.pk])
    inbox.send([referral.expert], f"{referral.matter}: {subject}", "", link, f"referral:{referral.pk}:{cause}", at)


def _expert(username: str) -> User:
    expert = User.objects.filter(username=username, market_role=MarketRole.EXPERT, is_active=True).first()
    if not expert:
        raise refusal(f'"{username[:40]}" is not an independent expert.', "3.12.3(a)", "expert")
    return expert
