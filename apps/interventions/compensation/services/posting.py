"""Sends a matter's money to settlement (NER 3.15.10C). Revisions add the interest."""

from collections.abc import Iterator
from datetime import datetime

from apps.core import alerts
from apps.core.billing_time import day_at, week_start
from apps.core.models import User
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.interventions.compensation.models import ClaimStage, Matter
from apps.interventions.compensation.selectors import matters
from apps.interventions.compensation.services.common import locked
from apps.interventions.rules.compensation import claims, funding
from apps.interventions.rules.compensation.awards import MatterKind, Pool
from apps.settlements.billing.terms import calendar_of
from apps.settlements.charges import services as charges
from apps.settlements.rules.lines import Kind


@one_at_a_time()
def post(matter_id: int, *, at: datetime, by: User | None) -> None:
    """Posts what the matter now comes to. Doing it again changes nothing."""
    matter = locked(matter_id)
    payments = list(_payments(matter))
    amounts = [payment.amount for payment in payments]
    matter.compensation = sum((each.dollars for each in amounts if each.kind == Kind.COMPENSATION), ZERO)
    matter.retained = ZERO - sum((each.dollars for each in amounts if each.kind == Kind.INTERVENTION_AMOUNT), ZERO)
    matter.expert_fees = sum(matter.referrals.values_list("fee", flat=True), ZERO)
    matter.save(update_fields=["compensation", "retained", "expert_fees"])
    payments.append(funding.expert_fee(matter.expert_fees))
    due = funding.charges(str(matter), MatterKind(matter.kind), payments, matter.footing, matter.benefits)
    has_changed = False
    for pool in Pool:
        key = f"compensation:{matter.pk}:{pool}"
        if pool in due:
            has_changed |= charges.post(key, due[pool], matter.start_at, matter.end_at, at=at, by=by)
        else:
            has_changed |= charges.withdraw(key, at=at, by=by)
    if has_changed:
        _warn_if_late(matter, at)


def _payments(matter: Matter) -> Iterator[funding.Payment]:
    decided = {each.entitlement.key: each for each in matters.standing_claims(matter).filter(stage=ClaimStage.DECIDED)}
    for entitlement in matters.current_entitlements().filter(matter=matter):
        claim, award = decided.get(entitlement.key), entitlement.award
        top_up = claims.top_up(claim.entitlement.award, award, claim.allowed or ZERO) if claim else ZERO
        yield from funding.payments_of(award, top_up, entitlement.is_forfeited)


def _warn_if_late(matter: Matter, at: datetime) -> None:
    week = week_start(day_at(matter.start_at))
    if day_at(at) >= calendar_of(week).revision_30_date:
        message = f"{matter} changed after the last routine revision of the week of {week}. Order a special revision."
        alerts.raise_alert(f"compensation-late:{matter.pk}", message, at=at)
