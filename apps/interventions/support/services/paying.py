"""Posting what agreements earn as charges, a day at a time (NER 3.15.6A(b) to (e))."""

from datetime import date, datetime

from apps.core.billing_time import DAY, day_at, day_start
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.interventions.rules.support import recovery
from apps.interventions.rules.support.payments import Component, Span, earnings
from apps.interventions.support.models import Agreement
from apps.interventions.support.selectors.agreements import conduct_of, factors_on
from apps.settlements.charges import services as charges

DAYS_AT_ONCE = 7


def repost(agreement: Agreement, changed_at: datetime, at: datetime) -> None:
    """Makes the days from `changed_at` due again, and starts on them. The timetable finishes a long backlog."""
    due_at = day_start(day_at(max(changed_at, agreement.start_at)))
    agreement.posting_due_at = min(due_at, agreement.posting_due_at or due_at)
    agreement.save()
    post_due(agreement.pk, at)


@one_at_a_time()
def post_due(agreement_id: int, at: datetime) -> None:
    """A day is posted as it begins, on what is then planned, and again whenever that changes."""
    agreement = Agreement.objects.select_for_update().get(pk=agreement_id)
    for _ in range(DAYS_AT_ONCE):
        if agreement.posting_due_at is None or agreement.posting_due_at > at:
            break
        _post_day(agreement, day_at(agreement.posting_due_at), at)
        next_at = agreement.posting_due_at + DAY
        agreement.posting_due_at = next_at if next_at <= agreement.end_at else None
    agreement.save(update_fields=["posting_due_at"])


def _post_day(agreement: Agreement, day: date, at: datetime) -> None:
    tender, factors = agreement.tender, factors_on(agreement, day)
    earned = earnings(tender.standing_terms.prices, conduct_of(agreement), Span(day_start(day), day_start(day + DAY)))
    recover = recovery.network_support if tender.need.is_network_support else recovery.system_restart
    keys: list[str] = []
    for earning in earned:
        for charge in recover(str(agreement), tender.participant_id, earning, factors):
            keys.append(f"support:{agreement.pk}:{day}:{len(keys) + 1}")
            charges.post(keys[-1], charge, earning.span.start_at, earning.span.end_at, at=at, by=None)
    before = agreement.payments.filter(day=day).first()
    for key in set(before.charge_keys if before else ()) - set(keys):
        charges.withdraw(key, at=at, by=None)
    totals = {part.value: sum((each.dollars for each in earned if each.component == part), ZERO) for part in Component}
    agreement.payments.update_or_create(day=day, defaults={**totals, "charge_keys": keys})
