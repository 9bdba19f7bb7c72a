"""The restriction shortfall amount, and its settlement (NER 3.12A.7, 3.15.10B)."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal

from apps.core import alerts, audit
from apps.core.billing_time import DAY, day_at
from apps.core.business_days import business_days_after
from apps.core.models import User
from apps.core.money import ZERO, apportion
from apps.core.transactions import one_at_a_time
from apps.interventions.contracting import checks
from apps.interventions.contracting.checks import LONGEST_TEXT, require
from apps.interventions.restrictions import selectors
from apps.interventions.restrictions.models import Determination, Restriction
from apps.interventions.restrictions.services.periods import announce
from apps.interventions.rules.restrictions import funding
from apps.registration.acting import check_operator, checked_line, checked_text
from apps.registration.messages import tell_participant
from apps.settlements.charges import services as charges
from apps.settlements.rules.charges import Amount, Charge, Recovery
from apps.settlements.rules.lines import Account, Kind

HIGHEST_FEES = 10_000_000
MOST_MWH = 10_000_000


def reckon(restriction: Restriction, *, at: datetime) -> None:
    """Works out and posts the money of a period that has ended. It runs again when meters or prices change."""
    is_first = restriction.last_settled_id is None
    restriction.mark_reckoned()
    made = list(restriction.offers.order_by("pk"))
    kept = selectors.trading_amounts(restriction, made)
    restriction.receivable = sum(kept.values(), ZERO)
    paid = funding.payments([each.terms for each in made], selectors.caps(restriction), restriction.receivable)
    restriction.payable = sum(paid.values(), ZERO)
    with one_at_a_time():
        for each in made:
            each.payment, each.trading_amount = paid[each.pk], kept[each.pk]
            each.save(update_fields=["payment", "trading_amount"])
        restriction.save(update_fields=["last_settled_id", "payable", "receivable"])
        _post(restriction, at, None)
        if is_first and not restriction.is_cancelled:
            announce(restriction, "ended", "All restriction offers are terminated (NER 3.12A.8).", at, None)
        _remind(restriction, at)


@one_at_a_time()
def appoint_expert(restriction: Restriction, name: str, *, at: datetime, by: User | None) -> Restriction:
    """Appoints the independent expert who determines each customer's reduction (NER 3.12A.7(g)(ii))."""
    restriction = _for_expert(restriction, by)
    require(not restriction.expert, "name", f"{restriction.expert} is already appointed.", "3.12A.7(g)(ii)")
    restriction.expert = checked_line("name", name)
    restriction.expert_due_date = business_days_after(day_at(at), funding.BUSINESS_DAYS_TO_REPORT)
    restriction.save()
    audit.record("restriction.expert_appointed", restriction.pk, at=at, by=by, name=restriction.expert)
    body = f"{restriction.expert} is to report by {restriction.expert_due_date} (NER 3.12A.7(i)(8))."
    announce(restriction, "independent expert appointed", body, at, by)
    _remind(restriction, at)
    return restriction


@one_at_a_time()
def record_determination(
    restriction: Restriction,
    reductions_mwh: Mapping[str, Decimal],
    fees: Decimal,
    method: str,
    *,
    at: datetime,
    by: User | None,
) -> Restriction:
    """Shares the shortfall by the expert's final report, or by a panel's redetermination (NER 3.12A.7(g))."""
    restriction = _for_expert(restriction, by)
    require(restriction.expert, "restriction", "Appoint the independent expert first.", "3.12A.7(g)(ii)")
    checks.check_range("fees", fees, 0, HIGHEST_FEES)
    customers = selectors.customer_ids(restriction)
    for customer, mwh in reductions_mwh.items():
        require(customer in customers, "reductions_mwh", f'"{customer[:20]}" is not a market customer.', "3.12A.7(g)")
        checks.check_range("reductions_mwh", mwh, 0, MOST_MWH)
    require(any(reductions_mwh.values()), "reductions_mwh", "Give some customer a reduction.", "3.12A.7(g)(i)")
    method = checked_text("method", method, LONGEST_TEXT)
    written = {customer: str(mwh) for customer, mwh in sorted(reductions_mwh.items())}
    found = restriction.determinations.create(reductions_mwh=written, fees=fees, method=method, recorded_at=at)
    audit.record("restriction.determined", restriction.pk, at=at, by=by, determination=found.pk)
    _post(restriction, at, by)
    announce(restriction, "independent expert's final report", method, at, by)
    for share in determined_amounts(restriction, found):
        if share.participant:
            body, key = f"You bear ${-share.dollars:,}: {share.working} (NER 3.12A.7(g)(i)).", f"restriction:{found.pk}"
            tell_participant(
                share.participant, f"{restriction}: your final statement", body, restriction.notice.link, key, at
            )
    return restriction


def _for_expert(restriction: Restriction, by: User | None) -> Restriction:
    check_operator(by)
    restriction = Restriction.objects.select_for_update(no_key=True).get(pk=restriction.pk)
    detail = "An expert is needed only once a period has ended more than $100,000 short."
    require(restriction.needs_expert, "restriction", detail, "3.12A.7(g)")
    return restriction


def _remind(restriction: Restriction, at: datetime) -> None:
    key = f"restriction-expert:{restriction.pk}"
    if restriction.needs_expert and not restriction.expert:
        due_date = day_at(restriction.end_at) + funding.DAYS_TO_APPOINT * DAY
        message = f"{restriction}: appoint an independent expert by {due_date} (NER 3.12A.7(g)(ii))."
        alerts.raise_alert(key, message, at=at, link=restriction.get_absolute_url())
    else:
        alerts.withdraw(key, at=at)


def _post(restriction: Restriction, at: datetime, by: User | None) -> None:
    key, amounts = f"restriction:{restriction.pk}", tuple(_contract_amounts(restriction))
    if not amounts:
        charges.withdraw(key, at=at, by=by)
        return
    found = restriction.determinations.order_by("pk").last()
    if found and restriction.needs_expert:
        charge = Charge(str(restriction), (*amounts, *determined_amounts(restriction, found)))
    else:
        clause = funding.recovery_clause(restriction.shortfall or ZERO)
        by_energy = Recovery(Kind.RESTRICTION_RECOVERY, clause, regions=(restriction.region_id,))
        charge = Charge(str(restriction), amounts, (by_energy,))
    charges.post(key, charge, restriction.start_at, restriction.end_at, at=at, by=by)


def _contract_amounts(restriction: Restriction) -> Iterator[Amount]:
    region = restriction.region_id
    for each in restriction.offers.order_by("pk"):
        working = f"{each}: {each.terms.accepted_mwh:,.3f} MWh of {each.unit_id}'s capacity"
        if each.payment:
            yield Amount(each.participant_id, Kind.RESTRICTION_PAYMENT, each.payment, "3.15.10B", working, region)
        if each.trading_amount:
            kept = -each.trading_amount
            yield Amount(each.participant_id, Kind.INTERVENTION_AMOUNT, kept, "3.12A.7(a)", working, region)


def determined_amounts(restriction: Restriction, found: Determination) -> Iterator[Amount]:
    """RCP = (RSA + IE) x RD / TRD. The expert's fees go to the market, which pays the invoice."""
    reductions = {customer: Decimal(mwh) for customer, mwh in sorted(found.reductions_mwh.items())}
    total = (restriction.shortfall or ZERO) - found.fees
    for customer, dollars in apportion(total, reductions).items():
        working = f"${-total:,} shared by your {reductions[customer]:,} MWh of {sum(reductions.values()):,}"
        yield Amount(customer, Kind.RESTRICTION_RECOVERY, dollars, "3.12A.7(g)(i)", working, restriction.region_id)
    yield Amount(None, Kind.RESTRICTION_PAYMENT, found.fees, "3.12A.7(i)(11)", "Expert's fees", account=Account.FEES)
