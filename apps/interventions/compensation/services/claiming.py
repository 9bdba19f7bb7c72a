"""Lodging a claim, and what the operator does with it."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

import msgspec
from django.urls import reverse

from apps.core import alerts
from apps.core.billing_time import day_at
from apps.core.errors import Invalid
from apps.core.models import User
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.interventions.compensation.models import Claim, ClaimStage, Entitlement, Matter
from apps.interventions.compensation.selectors import matters, values
from apps.interventions.compensation.services import common, fund, posting
from apps.interventions.compensation.services.common import LONGEST_TEXT, MOST_DOLLARS, refusal, write_letter
from apps.interventions.rules.compensation import claims as rules
from apps.interventions.rules.compensation.awards import Ground
from apps.interventions.rules.compensation.claims import Decider, Item
from apps.registration.acting import check_operator, checked_line, checked_text
from apps.registration.selectors import participant_traded_for

MOST_ITEMS = 20
OUTSIDE_BODIES = {Decider.COMMISSION: "Commission", Decider.DISPUTE_PANEL: "dispute resolution panel"}


def check_claimant(participant_id: str, by: User | None) -> None:
    if by is not None:
        participant_traded_for(by, participant_id)


@one_at_a_time()
def lodge(
    entitlement: Entitlement, items: Sequence[Item], evidence: str, signed_by: str, *, at: datetime, by: User | None
) -> Claim:
    """`signed_by` is the authorised officer who certifies that it is true and correct."""
    check_claimant(entitlement.participant_id, by)
    matter = common.locked(entitlement.matter_id)
    _check_claimable(matter, entitlement, at)
    award, items = entitlement.award, _checked_items(items)
    amount = rules.amount_of(award, items)
    if problem := rules.problem_with(award, amount):
        raise Invalid([problem])
    claim = matter.claims.create(
        entitlement=entitlement,
        participant_id=entitlement.participant_id,
        ground=award.claim_ground,
        stored_items=msgspec.to_builtins(items),
        amount=amount,
        evidence=checked_text("evidence", evidence, LONGEST_TEXT),
        signed_by=checked_line("signed_by", signed_by),
        lodged_at=at,
    )
    write_letter(claim, "Lodged", f"Certified as true and correct by {claim.signed_by}.", amount, at=at, by=by)
    message, link = f"{claim} on {matter} awaits a decision.", reverse("compensation-claim", args=[claim.pk])
    alerts.raise_alert(_alert_key(claim), message, at=at, link=link)
    if claim.ground == Ground.ADMINISTERED_PRICES:
        body = f"{claim.participant_id} has claimed for costs above its spot revenue (NER 3.14.6(j))."
        common.announce(matter, "claim received", body, at=at, by=by)
    return claim


@one_at_a_time()
def withdraw(claim: Claim, *, at: datetime, by: User | None) -> None:
    check_claimant(claim.participant_id, by)
    _move_on(claim, ClaimStage.WITHDRAWN, at)
    write_letter(claim, "Withdrawn", "The claimant withdrew it.", at=at, by=by)


@one_at_a_time()
def accept(claim: Claim, *, at: datetime, by: User | None) -> None:
    """The operator finds a claim reasonable, and pays it in full."""
    check_operator(by)
    _move_on(claim, ClaimStage.DECIDED, at)
    decider = _check_for_operator(claim)
    clause = "3.12.2(l)" if claim.ground == Ground.AFFECTED else "3.15.7B(c)"
    if decider == Decider.EXPERT:
        raise refusal("A claim of $20,000 or more, among claims of $100,000 or more, must go to an expert.", clause)
    is_large = claim.ground in rules.INTERVENTION_GROUNDS and claim.amount >= rules.LARGE_CLAIM
    if is_large and (dates := [each.claim_by_date for each in matters.claimable(claim.matter, at)]):
        last_date = max(filter(None, dates))
        raise refusal(f"Others may claim until {last_date}, which could send this claim to an expert.", clause)
    decide(claim, claim.amount, "Accepted", "The operator found the claim reasonable.", at=at, by=by)
    posting.post(claim.matter_id, at=at, by=by)


@one_at_a_time()
def refer(claim: Claim, reasons: str, is_unreasonable: bool = False, *, at: datetime, by: User | None) -> None:
    """To an independent expert: for its size, or because the operator finds it unreasonable."""
    check_operator(by)
    _move_on(claim, ClaimStage.REFERRED, at)
    if _check_for_operator(claim) == Decider.OPERATOR and not is_unreasonable:
        clause = {"affected": "3.12.2(l)", "suspension": "3.14.5B(f)"}.get(claim.ground, "3.15.7B(c)")
        raise refusal("A claim of this size is the operator's to decide. Accept it, or find it unreasonable.", clause)
    heading = "Found unreasonable, and referred to an expert" if is_unreasonable else "Referred to an expert"
    write_letter(claim, heading, checked_text("reasons", reasons, LONGEST_TEXT), at=at, by=by)
    join_referral(claim)


@one_at_a_time()
def record_determination(claim: Claim, dollars: Decimal, reasons: str, *, at: datetime, by: User | None) -> None:
    """What the Commission (NER 3.14.6) or the dispute resolution panel (3.16.2) has determined."""
    check_operator(by)
    fund.lock()
    _move_on(claim, ClaimStage.DECIDED, at)
    decider = matters.decider_of(claim)
    if decider not in OUTSIDE_BODIES:
        raise refusal("This claim is for the operator or an independent expert to decide.", claim.clause)
    dollars = common.checked_dollars("dollars", dollars, ZERO, claim.amount)
    if decider == Decider.DISPUTE_PANEL and dollars > (available := max(values.fund().available, ZERO)):
        raise refusal(f"The fund has only ${available:,.2f} that is not yet awarded.", "3.16.2(h)", "dollars")
    heading = f"Determined by the {OUTSIDE_BODIES[decider]}"
    decide(claim, dollars, heading, checked_text("reasons", reasons, LONGEST_TEXT), at=at, by=by)
    posting.post(claim.matter_id, at=at, by=by)
    common.announce(claim.matter, "claim determined", f"{heading}: ${dollars:,.2f} is payable.", at=at, by=by)


def decide(claim: Claim, dollars: Decimal, heading: str, text: str, *, at: datetime, by: User | None) -> None:
    """Within another act, which then posts the matter."""
    claim.stage, claim.allowed, claim.decided_at = ClaimStage.DECIDED, dollars, at
    claim.save(update_fields=["stage", "allowed", "decided_at"])
    write_letter(claim, heading, text, dollars, at=at, by=by)


def join_referral(claim: Claim) -> None:
    """One expert takes all of a matter's claims, until the draft is out (NER 3.12.3(b1))."""
    referral = matters.open_referral(claim.matter)
    if referral and not referral.drafted_at:
        claim.referral = referral
        claim.save(update_fields=["referral"])


def _move_on(claim: Claim, stage: ClaimStage, at: datetime) -> None:
    if common.locked_claim(claim).stage != ClaimStage.LODGED:
        raise refusal(f"{claim} has already been {claim.stage}.", claim.clause)
    claim.stage = stage
    claim.save(update_fields=["stage"])
    alerts.withdraw(_alert_key(claim), at=at)


def _alert_key(claim: Claim) -> str:
    return f"compensation-claim:{claim.pk}"


def _check_for_operator(claim: Claim) -> Decider:
    decider = matters.decider_of(claim)
    if decider in OUTSIDE_BODIES:
        raise refusal(f"The {OUTSIDE_BODIES[decider]} decides this claim. Record its determination.", claim.clause)
    return decider


def _check_claimable(matter: Matter, entitlement: Entitlement, at: datetime) -> None:
    ground = entitlement.award.claim_ground
    if not matter.entitlements.filter(pk=entitlement.pk, is_current=True).exists():
        raise refusal("This entitlement has been revised. Claim on its latest version.", ground.claim_clause)
    if not entitlement.is_in_time(day_at(at)):
        clause = "3.14.6(i)" if ground == Ground.ADMINISTERED_PRICES else ground.claim_clause
        raise refusal(f"The last day to claim was {entitlement.claim_by_date}.", clause)
    if entitlement.key in matter.forfeited:
        raise refusal("A court's finding has ended this entitlement.", "3.15.10C(c)")
    if entitlement not in matters.claimable(matter, at):
        raise refusal("A claim has already been made on this entitlement.", ground.claim_clause)


def _checked_items(items: Sequence[Item]) -> list[Item]:
    if not 0 < len(items) <= MOST_ITEMS:
        raise refusal(f"Itemise the claim in 1 to {MOST_ITEMS} components.", "", "items")
    return [
        Item(checked_line("items", each.description), common.checked_dollars("items", each.dollars, -MOST_DOLLARS))
        for each in items
    ]
