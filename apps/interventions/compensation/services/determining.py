"""The independent expert's acts (NER 3.12.3(c), 3.15.7A(c))."""

from datetime import datetime
from decimal import Decimal

from django.core.exceptions import PermissionDenied

from apps.core import audit
from apps.core.billing_time import day_at
from apps.core.business_days import business_days_after
from apps.core.models import User
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.interventions.compensation.models import Claim, Entitlement, FairPrice, Referral, ReferralStage
from apps.interventions.compensation.services import claiming, common, entitling, posting
from apps.interventions.compensation.services.common import LONGEST_TEXT, MOST_DOLLARS, refusal, write_letter
from apps.interventions.rules.compensation.awards import Ground
from apps.interventions.rules.compensation.timetable import DAYS_TO_ANSWER, DAYS_TO_SUBMIT
from apps.registration.acting import checked_text


@one_at_a_time()
def ask(claim: Claim, text: str, *, at: datetime, by: User | None) -> None:
    """For more information."""
    _at_work(common.locked_claim(claim).referral, by)
    last_date = business_days_after(day_at(at), DAYS_TO_ANSWER)
    limit = f"Without an answer by {last_date}, the expert may make assumptions (NER 3.12.3(c)(7))."
    write_letter(claim, "Information requested", f"{checked_text('text', text, LONGEST_TEXT)}\n{limit}", at=at, by=by)


@one_at_a_time()
def assess(claim: Claim, dollars: Decimal, assessment: str, *, at: datetime, by: User | None) -> None:
    """Sets what the next report will allow beyond the notified amount. Until then only the expert sees it."""
    _at_work(common.locked_claim(claim).referral, by)
    claim.assessed = common.checked_dollars(
        "dollars", dollars, -MOST_DOLLARS if claim.ground == Ground.AFFECTED else ZERO
    )
    claim.assessment = checked_text("assessment", assessment, LONGEST_TEXT)
    claim.save(update_fields=["assessed", "assessment"])
    audit.record("compensation.claim_assessed", claim, at=at, by=by)


@one_at_a_time()
def publish_draft(referral: Referral, report: str, *, at: datetime, by: User | None) -> None:
    """Delivers each draft assessment, and calls for submissions."""
    referral = _at_work(referral, by)
    if referral.drafted_at:
        raise refusal("The draft report is already published.", "3.12.3(c)(1)")
    claims = list(referral.claims.order_by("id"))
    if missing := [str(claim) for claim in claims if claim.assessed is None]:
        raise refusal(f"First assess {', '.join(missing)}.", "3.12.3(c)(1)")
    referral.stage, referral.drafted_at = ReferralStage.DRAFTED, at
    referral.draft_report = f"{checked_text('report', report, LONGEST_TEXT)}\n\n{_totals(claims)}"
    referral.submit_by_date = business_days_after(day_at(at), DAYS_TO_SUBMIT)
    referral.save()
    for claim in claims:
        write_letter(claim, "Draft assessment", claim.assessment, claim.assessed, at=at, by=by)
    body = f"{_totals(claims)} Submissions close on {referral.submit_by_date}."
    common.announce(referral.matter, "expert's draft report", body, at=at, by=by)


@one_at_a_time()
def publish_final(referral: Referral, report: str, fee: Decimal, *, at: datetime, by: User | None) -> None:
    """Final and binding (NER 3.12.3(d)). The fee, before GST, is recovered with the compensation."""
    referral = _at_work(referral, by)
    if not referral.submit_by_date:
        raise refusal("Publish a draft report first.", "3.12.3(c)(1)")
    if day_at(at) <= referral.submit_by_date:
        raise refusal(f"Submissions are open until {referral.submit_by_date}.", "3.12.3(c)(3)")
    claims = list(referral.claims.order_by("id"))
    referral.stage, referral.finished_at = ReferralStage.FINAL, at
    referral.final_report = f"{checked_text('report', report, LONGEST_TEXT)}\n\n{_totals(claims)}"
    referral.fee = common.checked_dollars("fee", fee, ZERO)
    referral.save()
    for claim in claims:
        claiming.decide(claim, claim.assessed or ZERO, "Final assessment", claim.assessment, at=at, by=by)
        if claim.is_for_price:
            _publish_price(claim, at)
    posting.post(referral.matter_id, at=at, by=by)
    common.announce(referral.matter, "expert's final report", _totals(claims), at=at, by=by)


def _publish_price(claim: Claim, at: datetime) -> None:
    service, price = claim.entitlement.award.other_service, claim.assessed or ZERO
    FairPrice.objects.create(service=service, dollars_per_hour=price, matter=claim.matter, published_at=at)
    priced = Entitlement.objects.filter(key__startswith=f"{Ground.OTHER_SERVICE}:")
    entitling.mark_stale(priced.values_list("matter", flat=True))


def _totals(claims: list[Claim]) -> str:
    """For the public, so it names nobody."""
    allowed = [claim.assessed or ZERO for claim in claims if not claim.is_for_price]
    prices = [f"Fair payment price: ${claim.assessed:,.2f} an hour." for claim in claims if claim.is_for_price]
    total = [f"Allowed on the referred claims: ${sum(allowed, ZERO):,.2f}."] if allowed else []
    return " ".join(total + prices)


def _at_work(referral: Referral | None, by: User | None) -> Referral:
    if referral:
        common.locked(referral.matter_id)
        referral.refresh_from_db()
    if not referral or not referral.appointed_at or (by is not None and by != referral.expert):
        raise PermissionDenied("Only the appointed independent expert may do this (NER 3.12.3).")
    if referral.finished_at:
        raise refusal("The final report is published, and is binding.", "3.12.3(d)")
    return referral
