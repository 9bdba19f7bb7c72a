"""Using reserve that is under contract (NER 3.20.7)."""

from datetime import datetime

from django.urls import reverse

from apps.core import audit, notices
from apps.core.market_time import show
from apps.core.models import Notice, User
from apps.core.products import Service
from apps.core.transactions import one_at_a_time
from apps.dispatch.engine.inputs import Sense
from apps.dispatch.intervention.models import Measure
from apps.dispatch.intervention.selectors import first_open_start
from apps.interventions.contracting import checks
from apps.interventions.contracting.checks import LONGEST_TEXT, MOST_MW, require, span
from apps.interventions.directions import services as directions
from apps.interventions.directions.models import Event, EventKind
from apps.interventions.reserves import selectors
from apps.interventions.reserves.models import Activation, Contract, PreActivation, Stage
from apps.interventions.reserves.services import money
from apps.interventions.reserves.services.contracts import locked, reserve_unit, tell
from apps.interventions.rules.reserves.costs import MINUTE
from apps.registration.acting import check_operator, checked_text


@one_at_a_time()
def pre_activate(contract: Contract, *, at: datetime, by: User | None) -> PreActivation:
    """Tells a provider to get ready. Its charge is paid whether or not the reserve is then used."""
    check_operator(by)
    contract = locked(contract, Stage.CONTRACTED)
    require(max(at, contract.start_at) < contract.end_at, "contract", "The term has ended.", "3.20.7(a)")
    require(not contract.pre_activations.filter(is_used=False), "contract", "It is already pre-activated.", "3.20.7(c)")
    readied = contract.pre_activations.create(issued_at=at, cost=contract.pre_activation_price * contract.mw)
    money.post_pre_activation(readied, at, by)
    audit.record("reserve.pre_activated", contract.pk, at=at, by=by)
    _announce(contract, "pre-activated", f"{contract.mw:,} MW has been told to get ready.", at, by)
    tell(contract, f"pre-activation {readied.pk}", f"Be ready to provide {contract.mw:,} MW.", at)
    return readied


@one_at_a_time()
def activate(
    contract: Contract,
    start_at: datetime,
    end_at: datetime,
    reason: str,
    mw: int | None = None,
    *,
    at: datetime,
    by: User | None,
) -> Activation:
    """Dispatches scheduled reserve or activates unscheduled reserve, as an intervention (NER 3.20.7(a), (d))."""
    check_operator(by)
    contract, reason = locked(contract, Stage.CONTRACTED), checked_text("reason", reason, LONGEST_TEXT)
    mw, region = contract.mw if mw is None else mw, contract.call.region_id
    _check_terms(contract, mw, start_at, end_at, at)
    event = _event_for(region, reason, start_at, end_at, at, by)
    if contract.unit_id:
        measure = directions.hold(
            event, contract.unit_id, Service.ENERGY, Sense.EQUAL, mw, start_at, end_at, at=at, by=by
        )
    else:
        measure = directions.reduce_demand(event, region, mw, start_at, end_at, at=at, by=by)
    activation = Activation(contract=contract, mw=mw, issued_at=at, reason=reason)
    activation.event_number, activation.measure_number = event.pk, measure.pk
    activation.cover(start_at, end_at)
    terms = f"{mw:,} MW of {contract.kind} reserve {span(start_at, end_at)}"
    body = f"The operator has called on {terms} (NER 3.20.7). This is an intervention under NER 3.9.3.\n\n{reason}"
    activation.notice = _announce(contract, "activated", body, at, by)
    activation.save()
    contract.pre_activations.update(is_used=True)
    reserve_unit(contract)
    money.post_usage(activation, at, by)
    audit.record("reserve.activated", contract.pk, at=at, by=by, activation=activation.pk, mw=mw)
    tell(contract, f"activation {activation.pk}", f"Provide {terms}.", at)
    return activation


@one_at_a_time()
def activate_cheapest(
    region: str, mw: int, start_at: datetime, end_at: datetime, reason: str, *, at: datetime, by: User | None
) -> list[Activation]:
    """Activates contracts in least-cost order until the MW are met or none is left, pre-activating as need be."""
    check_operator(by)
    checks.check_region("region", region)
    checks.check_range("mw", mw, 1, MOST_MW)
    checks.check_period(start_at, end_at, first_open_start(at), "3.20.7(a)")
    chosen = [each for each in selectors.least_cost_order(region, mw, start_at, end_at, at) if each.choice.mw]
    require(chosen, "start_at", f"No contract in {region} is free and can start by then.", "3.20.7(a)")
    made = []
    for contract, choice, _ in chosen:
        if selectors.needs_pre_activation(contract):
            pre_activate(contract, at=at, by=by)
        until_at = min(end_at, start_at + contract.longest_run_minutes * MINUTE)
        made.append(activate(contract, start_at, until_at, reason, choice.mw, at=at, by=by))
    return made


@one_at_a_time()
def end_activation(activation: Activation, *, at: datetime, by: User | None) -> Activation:
    """Stands reserve down from the next interval, or calls it off before it starts."""
    check_operator(by)
    contract = locked(activation.contract, Stage.CONTRACTED)
    activation = contract.activations.get(pk=activation.pk)
    measure = Measure.objects.get(pk=activation.measure_number)
    directions.release(measure, at=at, by=by)
    require(measure.end_at < activation.end_at, "activation", "It has already ended.", "3.20.7(a)")
    activation.cover(activation.start_at, measure.end_at)
    activation.save()
    reserve_unit(contract)
    money.post_usage(activation, at, by)
    audit.record("reserve.stood_down", contract.pk, at=at, by=by, activation=activation.pk)
    ending = f"ends at {show(activation.end_at)}" if activation.instructed_mwh else "is called off"
    body = f"{activation}, of {activation.mw:,} MW, {ending}."
    _announce(contract, "stood down", body, at, by, refers_to=activation.notice)
    tell(contract, f"end of activation {activation.pk}", body, at)
    return activation


def _check_terms(contract: Contract, mw: int, start_at: datetime, end_at: datetime, at: datetime) -> None:
    checks.check_range("mw", mw, 1, contract.mw, "3.20.7(a)")
    earliest_at = max(selectors.earliest_start(contract, at), first_open_start(at), checks.first_open_at(at))
    checks.check_period(start_at, end_at, earliest_at, "3.20.7(c)")
    require(end_at <= contract.end_at, "end_at", f"The term ends at {show(contract.end_at)}.", "3.20.7(a)")
    longest = contract.longest_run_minutes
    require(end_at - start_at <= longest * MINUTE, "end_at", f"It runs for at most {longest} minutes.", "3.20.7(c)")
    clashing = selectors.activations().filter(contract=contract, start_at__lt=end_at, end_at__gt=start_at)
    require(not clashing.exists(), "start_at", "It is already activated then.", "3.20.7(c)")
    require(not selectors.needs_pre_activation(contract), "contract", "Pre-activate it first.", "3.20.7(c)")


def _event_for(region: str, reason: str, start_at: datetime, end_at: datetime, at: datetime, by: User | None) -> Event:
    """Activations that overlap or adjoin in a region are one intervention event."""
    near = selectors.activations().filter(contract__call__region=region, start_at__lte=end_at, end_at__gte=start_at)
    event = Event.objects.filter(pk__in=near.values("event_number"), end_at=None).first()
    return event or directions.open_event(EventKind.RESERVE, region, reason, start_at, at=at, by=by)


def _announce(
    contract: Contract, what: str, body: str, at: datetime, by: User | None, refers_to: Notice | None = None
) -> Notice:
    region, link = contract.call.region_id, reverse("reserves")
    title = f"Emergency reserve {what} in {region}"
    return notices.issue("intervention", title, body, at=at, by=by, region=region, link=link, refers_to=refers_to)
