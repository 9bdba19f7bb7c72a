"""Making agreements, and their regional benefit factors (NER 3.11.5(j), (k), 3.15.6A(c7), (c10))."""

from collections.abc import Collection, Mapping
from datetime import date, datetime
from decimal import Decimal

from apps.core import alerts
from apps.core.billing_time import day_at, day_start
from apps.core.market_time import show
from apps.core.models import User
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.dispatch.selectors.constraints import earliest_change
from apps.interventions.support.models import Agreement, Need, Tender
from apps.interventions.support.selectors import tenders
from apps.interventions.support.services import agreements, needs, paying
from apps.interventions.support.services.common import Done, done, prose, refuse
from apps.network.selectors import region_ids
from apps.registration.acting import check_operator


@one_at_a_time()
def award(
    need_id: int,
    tender_ids: Collection[int],
    factors: Mapping[str, Decimal],
    outcome: str,
    *,
    at: datetime,
    by: User | None,
) -> Done:
    """Completes the process. The operator need not accept the cheapest tender, or any (NER 3.11.5(e))."""
    check_operator(by)
    stages = ("assessing",) if tender_ids else ("seeking_interest", "assessing")
    need = needs.locked(need_id, at, *stages)
    chosen = _chosen(need, tender_ids, at)
    by_region = _checked_factors(need, factors) if chosen else {}
    need.completed_at, need.outcome = at, prose("outcome", outcome)
    need.save()
    for tender in chosen:
        _agree(tender, by_region, at, by)
        alerts.withdraw(f"support-tender:{tender.pk}", at=at)
    text = "\n".join([f"The process for {need} is complete. {need.outcome}", *_acquired(need, chosen, by_region)])
    needs.announce(need, "tender process complete", text, at, by)
    tenderers = set(need.tenders.filter(withdrawn_at=None).values_list("participant", flat=True))
    return done("support.tender_complete", need, text, at, by, tell=sorted(tenderers))


@one_at_a_time()
def set_factors(
    agreement_id: int, from_date: date, factors: Mapping[str, Decimal], *, at: datetime, by: User | None
) -> Done:
    """Determines and publishes new regional benefit factors, from a day that has not ended (NER 3.15.6A(c7))."""
    check_operator(by)
    agreement = agreements.locked(agreement_id, at)
    if not day_at(at) <= from_date <= day_at(agreement.end_at):
        refuse("from_date", f"Choose a day from {day_at(at)} to {day_at(agreement.end_at)}.")
    need = agreement.tender.need
    by_region = _checked_factors(need, factors)
    agreement.factors.create(from_date=from_date, by_region=by_region, determined_at=at)
    paying.repost(agreement, day_start(from_date), at)
    text = f"{agreement}, from {from_date}. {_factors_in_words(by_region)}"
    needs.announce(need, "regional benefit factors", text, at, by)
    return done("support.factors_determined", agreement, text, at, by)


def _chosen(need: Need, tender_ids: Collection[int], at: datetime) -> list[Tender]:
    if not tender_ids:
        return []
    if earliest_change(at) >= need.end_at:
        refuse("tender_ids", f"The term ended at {show(need.end_at)}.")
    assessment = tenders.assess(need)
    conforming = {tender.pk: tender for tender in assessment.conforming}
    for tender_id in tender_ids:
        if tender_id not in conforming:
            refuse("tender_ids", f"Tender {tender_id} is not a conforming tender for this need.")
        if assessment.must_negotiate and not conforming[tender_id].standing_terms.agreed_at:
            refuse("tender_ids", f"Tenders are not competitive: agree terms on tender {tender_id} first.", "3.11.5(h)")
    return [tender for tender in assessment.conforming if tender.pk in tender_ids]


def _checked_factors(need: Need, factors: Mapping[str, Decimal]) -> dict[str, str]:
    for region, factor in factors.items():
        if region not in region_ids() or not 0 <= factor <= 1:
            refuse("factors", f"Give factors of 0 to 1, for any of {', '.join(region_ids())}.")
    total = sum(factors.values(), ZERO)
    if total > 1:
        refuse("factors", f"The factors sum to {total}, which would recover more than the cost.", "3.15.6A(c8)")
    if total < 1 and not need.is_network_support:
        refuse("factors", f"The factors sum to {total}. For system restart they must sum to 1.", "3.15.6A(d)")
    return {region: f"{factor.normalize():f}" for region, factor in sorted(factors.items()) if factor}


def _agree(tender: Tender, by_region: dict[str, str], at: datetime, by: User | None) -> None:
    start_at = max(tender.need.start_at, earliest_change(at))
    agreement = Agreement.objects.create(tender=tender, start_at=start_at, end_at=tender.need.end_at)
    agreement.factors.create(from_date=day_at(start_at), by_region=by_region, determined_at=at)
    paying.repost(agreement, start_at, at)
    text = f"{tender} is accepted, from {show(start_at)} to {show(agreement.end_at)}."
    done("support.agreement_made", agreement, text, at, by, tell=[tender.participant_id])


def _acquired(need: Need, chosen: list[Tender], by_region: dict[str, str]) -> list[str]:
    """Network support is broken down by facility (NER 3.11.5(k)). System restart is not."""
    if not chosen:
        return ["Nothing was acquired."]
    quantity, cost = sum(each.quantity for each in chosen), sum((each.annual_cost for each in chosen), ZERO)
    lines = [
        f"Acquired in {need.region_id}: {quantity:,} of {need.quantity:,} {need.measure}, at about ${cost:,.0f} a year."
    ]
    if need.is_network_support:
        lines += [f"{each.facility}: {each.quantity:,} {need.measure}, ${each.annual_cost:,.0f}." for each in chosen]
    return [*lines, _factors_in_words(by_region)]


def _factors_in_words(by_region: dict[str, str]) -> str:
    listed = ", ".join(f"{region} {factor}" for region, factor in by_region.items())
    return f"Regional benefit factors: {listed or 'none, so the whole market pays'}."
