"""From the call for offers to the contract (NER 3.20.3)."""

from datetime import datetime, timedelta
from decimal import Decimal

from django.urls import reverse

from apps.bidding.models import Reservation
from apps.bidding.reservations import reserve
from apps.bidding.rules.reservations import Effect
from apps.core import alerts, audit, market_time, notices
from apps.core.models import User
from apps.core.money import ZERO
from apps.core.products import UnitKind
from apps.core.transactions import one_at_a_time
from apps.interventions.contracting import checks
from apps.interventions.contracting.checks import LONGEST_TEXT, MOST_MW, require, span
from apps.interventions.reserves import selectors
from apps.interventions.reserves.models import Call, Contract, Stage
from apps.interventions.reserves.services import money
from apps.interventions.rules.reserves.costs import years_after
from apps.registration import selectors as registration
from apps.registration.acting import check_operator, checked_text, lock_participant
from apps.registration.messages import tell_participant
from apps.registration.rules.units import Schedule

HIGHEST_PRICE = 1_000_000
LONGEST_LEAD_MINUTES = 7 * 24 * 60
LONGEST_RUN_MINUTES = 24 * 60
LONGEST_TERM = timedelta(days=366)
MOST_OFFERS = 20  # of one participant, to one call


@one_at_a_time()
def call_for_offers(
    region: str,
    mw: int,
    start_at: datetime,
    end_at: datetime,
    reason: str,
    closes_at: datetime | None = None,
    sharing_region: str = "",
    sharing_percent: int = 0,
    *,
    at: datetime,
    by: User | None,
) -> Call:
    """Gives notice that the operator means to contract for reserve (NER 3.20.3(c))."""
    check_operator(by)
    reason, closes_at = checked_text("reason", reason, LONGEST_TEXT), closes_at or end_at
    checks.check_region("region", region)
    checks.check_range("mw", mw, 1, MOST_MW)
    checks.check_period(start_at, end_at, market_time.interval_containing(at) - market_time.INTERVAL, "3.20.3(c)")
    require(end_at - start_at <= LONGEST_TERM, "end_at", "A term lasts at most a year.", "3.20.3(m)(1)")
    require(at < closes_at <= end_at, "closes_at", "Offers must close after now, and by the end of the term.")
    if sharing_region or sharing_percent:
        checks.check_region("sharing_region", sharing_region)
        require(sharing_region != region, "sharing_region", "Choose another region.", "3.20.3(e)")
        checks.check_range("sharing_percent", sharing_percent, 1, 99, "3.20.3(e)")
    title = f"Call for offers of emergency reserve in {region}"
    body = (
        f"The operator intends to contract for up to {mw:,} MW {span(start_at, end_at)} (NER 3.20.3(c)). "
        f"Offers close at {market_time.show(closes_at)}.\n\n{reason}"
    )
    notice = notices.issue("reserve", title, body, at=at, by=by, region=region, link=reverse("reserves"))
    call = Call(region_id=region, mw=mw, start_at=start_at, end_at=end_at, closes_at=closes_at, reason=reason)
    call.sharing_region, call.sharing_percent, call.notice = sharing_region, sharing_percent, notice
    call.save()
    audit.record("reserve.called", call.pk, at=at, by=by, region=region, mw=mw)
    return call


@one_at_a_time()
def offer(
    call: Call,
    participant: str,
    mw: int,
    usage_price: Decimal,
    duid: str = "",
    availability_price: Decimal = ZERO,
    pre_activation_price: Decimal = ZERO,
    lead_minutes: int = 0,
    longest_run_minutes: int = 240,
    *,
    not_otherwise_offered: bool,
    at: datetime,
    by: User | None,
) -> Contract:
    """Offers a unit as scheduled reserve or, with no unit, a reduction of demand as unscheduled reserve."""
    checks.check_trader(participant, by, "3.20.3(j)")
    lock_participant(participant)
    require(at < call.closes_at, "call", f"Offers closed at {market_time.show(call.closes_at)}.", "3.20.3(c)")
    undertaking = "Undertake that this reserve is not, and will not be, offered in the market."
    require(not_otherwise_offered, "not_otherwise_offered", undertaking, "3.20.3(k)" if duid else "3.20.3(i), (l)")
    made = call.contracts.filter(participant=participant).count()
    require(made < MOST_OFFERS, "call", f"A participant may make {MOST_OFFERS} offers to one call.")
    checks.check_range("mw", mw, 1, MOST_MW)
    checks.check_range("lead_minutes", lead_minutes, 0, LONGEST_LEAD_MINUTES)
    checks.check_range("longest_run_minutes", longest_run_minutes, 5, LONGEST_RUN_MINUTES)
    require(longest_run_minutes % 5 == 0, "longest_run_minutes", "Give a multiple of 5 minutes.")
    offered = Contract(call=call, participant_id=participant, unit_id=duid or None, offered_mw=mw, mw=mw, offered_at=at)
    offered.start_at, offered.end_at = call.start_at, call.end_at
    offered.lead_minutes, offered.longest_run_minutes = lead_minutes, longest_run_minutes
    offered.usage_price, offered.availability_price = usage_price, availability_price
    offered.pre_activation_price = pre_activation_price
    for field in ("usage_price", "availability_price", "pre_activation_price"):
        checks.check_range(field, getattr(offered, field), 0, HIGHEST_PRICE)
    _check_unit(offered, at)
    offered.save()
    audit.record("reserve.offered", offered.pk, at=at, by=by, participant=participant, mw=mw)
    alerts.raise_alert(
        f"reserve-offers:{call.pk}", f"{call} has offers to consider.", at=at, link=call.get_absolute_url()
    )
    return offered


@one_at_a_time()
def withdraw(offered: Contract, *, at: datetime, by: User | None) -> Contract:
    """Withdraws an offer that has not been accepted."""
    checks.check_trader(offered.participant_id, by, "3.20.3(j)")
    return _decide(locked(offered, Stage.OFFERED), Stage.WITHDRAWN, "The offer is withdrawn.", at, by)


@one_at_a_time()
def decline(offered: Contract, *, at: datetime, by: User | None) -> Contract:
    """Turns an offer down."""
    check_operator(by)
    return _decide(locked(offered, Stage.OFFERED), Stage.DECLINED, "The operator has declined the offer.", at, by)


@one_at_a_time()
def accept(offered: Contract, consultation: str, mw: int | None = None, *, at: datetime, by: User | None) -> Contract:
    """Enters into a contract for all or part of an offer, within the limits of NER 3.20.3(f) to (m)."""
    check_operator(by)
    contract = locked(offered, Stage.OFFERED)
    call = contract.call
    contract.consultation = checked_text("consultation", consultation, LONGEST_TEXT)
    contract.start_at = max(call.start_at, checks.first_open_at(at))
    require(contract.start_at < contract.end_at, "call", "The term has ended.", "3.20.3(m)(1)")
    _check_declared(call, at)
    lacking_mw = call.mw - selectors.contracted_mw(call, at)
    require(lacking_mw > 0, "mw", f"All {call.mw:,} MW that was called for is under contract.", "3.20.3(m)(2)")
    contract.mw = min(contract.offered_mw, lacking_mw) if mw is None else mw
    checks.check_range("mw", contract.mw, 1, min(contract.offered_mw, lacking_mw), "3.20.3(m)(2)")
    _check_unit(contract, at)
    contract.contracted_at = at
    reserve_unit(contract)
    money.post_availability(contract, at, by)
    terms = f"{contract.mw:,} MW of {contract.kind} reserve {span(contract.start_at, contract.end_at)}"
    title, body = f"Emergency reserve contracted in {call.region_id}", f"The operator has contracted {terms}."
    notices.issue("reserve", title, body, at=at, by=by, region=call.region_id, refers_to=call.notice)
    return _decide(contract, Stage.CONTRACTED, f"The operator has contracted {terms} (NER 3.20.3).", at, by)


@one_at_a_time()
def terminate(contract: Contract, *, at: datetime, by: User | None) -> Contract:
    """Ends a contract that is no longer needed. Availability is paid until now (NER 3.20.3(m)(1))."""
    check_operator(by)
    contract, end_at = locked(contract, Stage.CONTRACTED), checks.first_open_at(at)
    require(max(end_at, contract.start_at) < contract.end_at, "contract", "The term has ended.", "3.20.3(m)(1)")
    running = [each for each in contract.activations.filter(end_at__gt=end_at) if each.instructed_mwh]
    require(not running, "contract", "End its activation first.", "3.20.7(a)")
    contract.end_at = max(end_at, contract.start_at)
    contract.save()
    reserve_unit(contract)
    money.post_availability(contract, at, by)
    audit.record("reserve.terminated", contract.pk, at=at, by=by)
    tell(contract, "terminated", f"The contract ends at {market_time.show(end_at)}.", at)
    return contract


def locked(contract: Contract, stage: Stage) -> Contract:
    """As it now stands. Acts on one call take turns."""
    Call.objects.select_for_update(no_key=True).get(pk=contract.call_id)
    contract = Contract.objects.get(pk=contract.pk)
    require(contract.stage == stage, "contract", f"{contract} is {contract.stage}, not {stage}.", "3.20.3")
    return contract


def tell(contract: Contract, what: str, body: str, at: datetime) -> None:
    key = f"reserve:{contract.pk}:{what}"
    tell_participant(contract.participant_id, f"{contract}: {what}", body, contract.get_absolute_url(), key, at)


def reserve_unit(contract: Contract) -> None:
    """Keeps a unit out of the market from execution, and offers it when dispatched (NER 3.20.3(k), 3.20.7(d)(1))."""
    if contract.unit_id is None or contract.contracted_at is None:
        return
    executed_at = market_time.interval_containing(contract.contracted_at) - market_time.INTERVAL
    barred = Reservation(unit_id=contract.unit_id, effect=Effect.BARRED, start_at=executed_at, end_at=contract.end_at)
    rows = [barred] if contract.start_at < contract.end_at else []
    for each in contract.activations.all():
        supplied = Reservation(unit_id=contract.unit_id, effect=Effect.SUPPLIED, mw=each.mw)
        supplied.start_at, supplied.end_at = each.start_at, each.end_at
        rows.append(supplied)
    unit = registration.units_at(contract.contracted_at).get(contract.unit_id)
    for row in rows:
        row.ramp_mw_per_min = unit.capability.max_ramp_mw_per_min if unit else 0
    reserve(f"reserve:{contract.pk}", rows)


def _decide(contract: Contract, stage: Stage, body: str, at: datetime, by: User | None) -> Contract:
    contract.stage = stage
    contract.save()
    audit.record(f"reserve.{stage}", contract.pk, at=at, by=by, mw=contract.mw)
    tell(contract, stage, body, at)
    if not contract.call.contracts.filter(stage=Stage.OFFERED).exists():
        alerts.withdraw(f"reserve-offers:{contract.call_id}", at=at)
    return contract


def _check_declared(call: Call, at: datetime) -> None:
    starts = selectors.declared_starts(call, at)
    require(starts, "call", f"No low reserve or lack of reserve is declared in {call.region_id}.", "3.20.3(f)(1)")
    is_near = max(min(starts), call.start_at) <= years_after(at, 1)
    require(is_near, "call", "The reserve is not needed within 12 months.", "3.20.3(f)(2)")


def _check_unit(contract: Contract, at: datetime) -> None:
    if contract.unit_id is None:
        return
    unit = registration.units_at(at, participants=[contract.participant_id]).get(contract.unit_id)
    is_fit = unit and unit.kind in (UnitKind.GENERATOR, UnitKind.BIDIRECTIONAL) and unit.schedule == Schedule.SCHEDULED
    region = contract.call.region_id
    detail = f"Choose one of your own scheduled generating or bi-directional units in {region}."
    require(is_fit and unit and unit.region == region, "duid", detail, "3.20.3(a)(1)")
    checks.check_range("mw", contract.mw, 1, unit.capability.generation_mw if unit else 0, "3.20.3(a)(1)")
    others = Contract.objects.filter(unit=contract.unit_id, stage=Stage.CONTRACTED, end_at__gt=contract.start_at)
    require(not others.filter(start_at__lt=contract.end_at), "duid", "It is already under contract.", "3.20.3(k)")
    detail = f"{contract.unit_id} has been offered to the market in the last 12 months, or for a day to come."
    require(not selectors.was_offered(contract.unit_id, at), "duid", detail, "3.20.3(g), (h)")
