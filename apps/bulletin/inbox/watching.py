"""Alerts on conditions that last. Each fires on entering one, and again only after leaving it."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from django.db import transaction
from django.db.models import Min
from django.urls import reverse

from apps.bulletin.inbox import selectors, services
from apps.bulletin.inbox.models import UserAlert
from apps.bulletin.rules.inbox import conditions
from apps.bulletin.rules.inbox.conditions import Condition
from apps.bulletin.rules.inbox.criteria import Kind
from apps.core import market_time
from apps.core.models import Notice
from apps.core.products import Service
from apps.dispatch.models import DispatchRun
from apps.dispatch.predispatch.selectors import runs as predispatch
from apps.registration.models import Membership

INTERVALS_PER_TURN = 48
PAGES = {Kind.FORECAST_PRICE: "predispatch", Kind.RESERVE: "seven-day-outlook", Kind.OFF_TARGET: "departures"}
Findings = dict[UserAlert, list[Condition]]


def check_intervals(at: datetime) -> None:
    """Takes every interval in order, so a spike is told even if it passed while this was not running."""
    alerts = selectors.active_alerts(*services.EACH_INTERVAL)
    checked = alerts.aggregate(least=Min("checked"))["least"]
    if checked is None:
        return
    for run in DispatchRun.objects.filter(pk__gt=checked).order_by("pk")[:INTERVALS_PER_TURN]:
        _record(_find_in(run, list(alerts.filter(checked__lt=run.pk))), run.pk, at, run.interval_end_at)


def check_forecasts(at: datetime) -> None:
    latest = predispatch.published_runs().values_list("pk", flat=True).first()
    if latest and (alerts := list(selectors.active_alerts(Kind.FORECAST_PRICE).filter(checked__lt=latest))):
        ahead = selectors.prices_ahead(with_fcas=any(alert.criteria.service != Service.ENERGY for alert in alerts))
        _record({alert: conditions.of_prices(alert.criteria, ahead) for alert in alerts}, latest, at)


def check_reserve(at: datetime) -> None:
    """A declaration changes only by notice."""
    notices = Notice.objects.count()
    if alerts := list(selectors.active_alerts(Kind.RESERVE).filter(checked__lt=notices)):
        declared = selectors.lack_of_reserve(at)
        _record({alert: list(conditions.of_reserve(alert.criteria, declared)) for alert in alerts}, notices, at)


def _find_in(run: DispatchRun, alerts: list[UserAlert]) -> Findings:
    on_price = [alert for alert in alerts if alert.kind == Kind.PRICE]
    on_units = [alert for alert in alerts if alert.kind != Kind.PRICE]
    prices = selectors.prices_of(run) if on_price else []
    findings = {alert: conditions.of_prices(alert.criteria, prices) for alert in on_price}
    memberships = set(
        Membership.objects.filter(user__in={alert.user_id for alert in on_units}).values_list("user", "participant")
    )
    units = selectors.unit_states(run, {participant for _, participant in memberships}) if memberships else []
    for alert in on_units:
        own = (unit for unit in units if (alert.user_id, unit.participant) in memberships)
        findings[alert] = list(conditions.of_units(alert.criteria, own))
    return findings


def _record(findings: Findings, checked: int, at: datetime, interval_end: datetime | None = None) -> None:
    """Moves each alert on, and fires it, together. One that was paused or checked meanwhile is left alone."""
    unchanged = []
    for alert, found in findings.items():
        held = sorted({condition.key for condition in found})
        if held == alert.held:
            unchanged.append(alert.pk)
            continue
        as_read = UserAlert.objects.filter(pk=alert.pk, checked=alert.checked, paused=False)
        with transaction.atomic():
            if as_read.update(checked=checked, held=held):
                _tell(alert, conditions.entered(found, alert.held), checked, at, interval_end)
    UserAlert.objects.filter(pk__in=unchanged, checked__lt=checked).update(checked=checked)


def _tell(
    alert: UserAlert, entered: Iterable[Condition], checked: int, at: datetime, interval_end: datetime | None
) -> None:
    """One message for all that was entered at once, but none that mixes two participants' affairs."""
    by_participant: dict[str, list[str]] = defaultdict(list)
    for condition in entered:
        if condition.text not in by_participant[condition.participant]:
            by_participant[condition.participant].append(condition.text)
    for participant, (first, *others) in by_participant.items():
        subject = f"{first}, and {len(others)} more" if others else first
        when = [f"In the interval ending {market_time.show(interval_end)}."] if participant and interval_end else []
        body = "\n".join([*others, *when, f"Your alert: {alert.description}."])
        key = f"alert:{alert.pk}:{checked}:{participant}"
        services.fire(alert, subject, body, _link(alert, interval_end), key, participant, at)


def _link(alert: UserAlert, interval_end: datetime | None) -> str:
    criteria = alert.criteria
    query = {"region": criteria.region} if criteria.region else {}
    if criteria.kind == Kind.PRICE:
        return reverse("why-price", args=[interval_end], query=query | {"service": criteria.service})
    return reverse(PAGES.get(criteria.kind, "instructions"), query=query)
