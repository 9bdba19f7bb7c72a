"""After an activation: what was delivered, what the market keeps, and the report (NER 3.15.6(b), 3.20.6(a))."""

from datetime import datetime
from decimal import Decimal

import msgspec
from django.urls import reverse

from apps.core import alerts, audit, notices
from apps.core.market_time import show
from apps.core.models import User
from apps.core.money import ZERO, to_cents
from apps.core.transactions import one_at_a_time
from apps.interventions.contracting import checks
from apps.interventions.contracting.checks import LONGEST_TEXT, require, span
from apps.interventions.contracting.reckoning import traded
from apps.interventions.directions import services as directions
from apps.interventions.directions.models import Event
from apps.interventions.reserves import reporting
from apps.interventions.reserves.models import Activation
from apps.interventions.reserves.services import money
from apps.interventions.reserves.services.contracts import tell
from apps.registration.acting import check_operator, checked_text

KWH = Decimal("0.001")


def reckon(activation: Activation, *, at: datetime) -> None:
    """Closes an activation that has ended. It runs again when meters or prices change."""
    contract, is_first = activation.contract, activation.last_settled_id is None
    activation.mark_reckoned()
    if contract.unit_id:
        intervals = traded([contract.unit_id], contract.call.region_id, activation).values()
        activation.metered_mwh = sum((each.energy_mwh for each in intervals), ZERO).quantize(KWH)
        activation.trading_amount = to_cents(sum((each.dollars for each in intervals), ZERO))
    if is_first:
        activation.outcomes = msgspec.to_builtins(reporting.outcomes(activation))
    with one_at_a_time():
        activation.save(update_fields=["last_settled_id", "metered_mwh", "trading_amount", "outcomes"])
        activation.refresh_from_db()
        money.post_usage(activation, at, None)
        if is_first:
            _end_event(activation, at)
            _remind(activation, at)


@one_at_a_time()
def confirm_delivery(activation: Activation, delivered_mwh: Decimal, *, at: datetime, by: User | None) -> Activation:
    """Records the energy delivered, on which usage is paid. It can be corrected later."""
    activation = _ended(activation, "3.15.9(e1)", at, by)
    checks.check_range("delivered_mwh", delivered_mwh, 0, activation.instructed_mwh.quantize(KWH))
    activation.delivered_mwh = delivered_mwh
    activation.save()
    money.post_usage(activation, at, by)
    audit.record("reserve.delivered", activation.contract_id, at=at, by=by, activation=activation.pk, mwh=delivered_mwh)
    body = f"Usage of ${activation.usage_cost:,} is payable for activation {activation.pk}."
    tell(activation.contract, f"{delivered_mwh:,} MWh confirmed for activation {activation.pk}", body, at)
    _remind(activation, at)
    return activation


@one_at_a_time()
def publish_report(
    activation: Activation, latest_time_basis: str, departures: str = "", *, at: datetime, by: User | None
) -> Activation:
    """Publishes the report on an activation, which cannot then be changed (NER 3.20.6(a))."""
    activation = _ended(activation, "3.20.6(a)", at, by)
    require(
        activation.last_settled_id is not None, "activation", "Its outcomes are still being worked out.", "3.20.6(a)"
    )
    require(not activation.reported_at, "activation", "Its report is already published.", "3.20.6(a)")
    contract, event = activation.contract, Event.objects.get(pk=activation.event_number)
    process = (
        f"The operator called for offers in market notice {contract.call.notice_id}. At {show(activation.issued_at)} "
        f"it called on {activation.mw:,} MW of {contract.kind} reserve {span(activation.start_at, activation.end_at)}, "
        f"and gave market notice {activation.notice_id}."
    )
    pricing = f"It did not apply. {event.test_reason}" if event.passes_test is False else "It applied (NER 3.9.3(b))."
    activation.reported_at = at
    activation.report = [
        ("Circumstances", activation.reason),
        (
            "The latest time, and why the market would not respond",
            checked_text("latest_time_basis", latest_time_basis, LONGEST_TEXT),
        ),
        ("Process", process),
        ("Departures from rule 4.8", checked_text("departures", departures.strip() or "None.", LONGEST_TEXT)),
        ("Intervention pricing", pricing),
    ]
    activation.save()
    audit.record("reserve.reported", activation.pk, at=at, by=by)
    link, title = reverse("reserve-report", args=[activation.pk]), f"Report on {str(activation).lower()}"
    region = contract.call.region_id
    notices.issue("intervention", title, process, at=at, by=by, region=region, link=link, refers_to=activation.notice)
    _remind(activation, at)
    return activation


def _ended(activation: Activation, clause: str, at: datetime, by: User | None) -> Activation:
    check_operator(by)
    activation = Activation.objects.select_for_update(no_key=True).get(pk=activation.pk)
    require(activation.instructed_mwh, "activation", "It was called off before it began.", clause)
    require(activation.end_at <= at, "activation", f"It runs until {show(activation.end_at)}.", clause)
    return activation


def _end_event(activation: Activation, at: datetime) -> None:
    event = Event.objects.filter(pk=activation.event_number, end_at=None).first()
    if event and not Activation.objects.filter(event_number=event.pk, end_at__gt=at).exists():
        directions.end_event(event, at=at, by=None)
        if event.has_intervened and event.end_at:
            title, body = f"End of emergency reserve in {event.region_id}", f"It ended at {show(event.end_at)}."
            notices.issue(
                "intervention", title, body, at=at, by=None, region=event.region_id, refers_to=activation.notice
            )


def _remind(activation: Activation, at: datetime) -> None:
    tasks = {"confirm the energy delivered": activation.delivered_mwh, "publish its report": activation.reported_at}
    left, key = [task for task, done in tasks.items() if done is None], f"reserve-activation:{activation.pk}"
    if left and activation.instructed_mwh:
        message = f"{activation} has ended: {' and '.join(left)} (NER 3.20.6(a))."
        alerts.raise_alert(key, message, at=at, link=activation.get_absolute_url())
    else:
        alerts.withdraw(key, at=at)
