"""What NER 3.13.4 and 3.13.8 require, where each item is published, and whether it is on time."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.core.cache import cache
from django.urls import reverse

from apps.bulletin.reports import selectors
from apps.bulletin.rules.reports.catalogue import ARCHIVE, ARCHIVES_WITHIN, CURRENT, HOUR, REPORTS, Kind
from apps.core import alerts, clock, market_time, wall_clock
from apps.core.clock import ClockState
from apps.core.frozen import Labelled
from apps.core.models import Alert
from apps.dispatch.models import DispatchRun
from apps.dispatch.predispatch.selectors import runs as predispatch
from apps.registration import disclosure

SANDBOX_PATIENCE = timedelta(seconds=60)  # of wall time
SENSITIVITIES_EVERY = 3 * HOUR
AFTER_THE_DAY = "Daily, from 04:00"
WITH_FORECASTS = "With each pre-dispatch"
PAGES = {
    "causes": ("Why forecasts changed", "3.13.4(j), (k)", WITH_FORECASTS, "predispatch-changes"),
    "statistics": (
        "Yesterday's prices, load, energy and flows",
        "3.13.4(n), 3.13.8(a)",
        AFTER_THE_DAY,
        "statistics-daily",
    ),
    "rebids": ("Every rebid, and inflexible plant", "3.13.4(p)(1), (p)(6)", AFTER_THE_DAY, "published-rebids"),
    "irregularities": ("Operational irregularities", "3.13.4(w)", AFTER_THE_DAY, "published-irregularities"),
    "farms": ("Each farm's forecast, to its owner only", "3.13.4(y)", WITH_FORECASTS, "predispatch-schedule"),
    "congestion": ("The congestion resource", "3.13.4(z), 3.7A", "Continuously", "congestion"),
}


class State(Labelled):
    """ON_ITS_PAGE is for what a page reads from the market's records, so that there is no step that could be late."""

    WAITING = "waiting"
    PUBLISHED = "published"
    DUE = "due"
    LATE = "late"
    ON_ITS_PAGE = "on_its_page"


@dataclass
class Item:
    """`due_at` is the deadline of the next one, which can be made `within` that long before."""

    key: str
    title: str
    clause: str
    when: str
    url: str
    published_at: datetime | None = None
    due_at: datetime | None = None
    within: timedelta = timedelta(0)
    state: State = State.ON_ITS_PAGE


def items(at: datetime) -> list[Item]:
    timed, state = list(_timed_items()), clock.state()
    for item in timed:
        item.state = _state(item, at, state)
    pages = [Item(key, title, clause, when, reverse(route)) for key, (title, clause, when, route) in PAGES.items()]
    return timed + pages


def watch(at: datetime) -> None:
    """Alerts the operator once to each item that is late, and withdraws the alert when it is published."""
    alerted = set(alerts.open_alerts().filter(key__startswith="late:").values_list("key", flat=True))
    for item in items(at):
        key = f"late:{item.key}"
        if item.state != State.LATE:
            if key in alerted:
                alerts.withdraw(key, at=at)
        elif item.due_at and not Alert.objects.filter(key=key, last_raised_at__gt=item.due_at).exists():
            message = f"{item.title} is late: it was due at {market_time.show(item.due_at)} (NER {item.clause})."
            alerts.raise_alert(key, message, at=at, link=reverse("publications"))


def _timed_items() -> Iterator[Item]:
    opened_at = DispatchRun.objects.order_by("interval_end_at").values_list("ran_at", flat=True).first()
    day = selectors.next_day_to_close()
    closes_at = disclosure.public_from(day) if day else None
    for kind in REPORTS:
        yield _report_item(kind, opened_at, closes_at)

    archived = selectors.archives().filter(kind=Kind.SCADA).order_by("-subject_at")
    item = Item("archives", "Daily and monthly archives", "3.13.8", "Daily, by 06:00", ARCHIVE, within=ARCHIVES_WITHIN)
    item.published_at = archived.values_list("published_at", flat=True).first()
    item.due_at = closes_at + ARCHIVES_WITHIN if closes_at else None
    yield item

    run = predispatch.latest_with_sensitivities()
    page = reverse("predispatch-sensitivities")
    item = Item("sensitivities", "Price sensitivities", "3.13.4(h)", "At least every 3 hours", page)
    item.published_at = run.ran_at if run else None
    since = item.published_at or opened_at
    item.due_at = since + SENSITIVITIES_EVERY if since else None
    yield item


def _report_item(kind: Kind, opened_at: datetime | None, closes_at: datetime | None) -> Item:
    report = REPORTS[kind]
    item = Item(kind, report.title, report.clause, report.when, f"{CURRENT}{report.folder}/", within=report.within)
    last = selectors.of_kind(kind).filter(revision=0).defer("packed_sources").order_by("-subject_at").first()
    item.published_at = last.published_at if last else None
    if kind in (Kind.UNITS, Kind.BIDS):
        item.due_at = closes_at + report.within if closes_at else None
    elif report.every and last:
        item.due_at = last.due_at + report.every
    elif report.every and opened_at:
        item.due_at = opened_at + report.within
    return item


def _state(item: Item, at: datetime, state: ClockState) -> State:
    if item.due_at is None or at < item.due_at - item.within:
        return State.PUBLISHED if item.published_at else State.WAITING
    if at > item.due_at and (not state.sandbox or _has_had_time(item, state)):
        return State.LATE
    return State.DUE


def _has_had_time(item: Item, state: ClockState) -> bool:
    """A sandbox's clock can outrun its workers. So an item is late only if it stays undone while nothing is skipped."""
    key, now = f"overdue:{item.key}", wall_clock.now()
    due_at, since = cache.get(key, (None, now))
    if state.skip_to is not None or due_at != item.due_at:
        cache.set(key, (item.due_at, now), timeout=None)
        return False
    return bool(now - since >= SANDBOX_PATIENCE)
