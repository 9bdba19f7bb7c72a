"""Statements on the timetable (9.16): each period is issued on its date, and a month is later adjusted."""

from datetime import date, datetime, timedelta

from django.db.models import Max, Min
from django.urls import reverse

from apps.core import alerts
from apps.core.errors import Conflict
from apps.wem.facilities import selectors as facilities
from apps.wem.rules.statements.periods import Cycle, Period
from apps.wem.statements import selectors
from apps.wem.statements.drafting import HeldUp
from apps.wem.statements.models import Appointment
from apps.wem.statements.services import issuing
from apps.wem.stem import selectors as stem

LOOK_AGAIN_AFTER = timedelta(hours=6)


def run_due(at: datetime) -> bool:
    opening = facilities.opening_date()
    if opening is None:
        return False
    summary = Appointment.objects.values("cycle").annotate(latest=Max("first_day"), soonest=Min("look_at"))
    latest = {row["cycle"]: row["latest"] for row in summary}
    if any(_appoint(cycle, latest.get(cycle), opening, at) for cycle in Cycle):
        return True
    if not any(row["soonest"] and row["soonest"] <= at for row in summary):
        return False
    if due := Appointment.objects.filter(look_at__lte=at).order_by("look_at", "first_day").first():
        Appointment.objects.filter(pk=due.pk).update(look_at=_attend(due.period, at))
    return True


def _appoint(cycle: Cycle, latest: date | None, opening: date, at: datetime) -> bool:
    period = Period(cycle, latest).following if latest else Period.containing(cycle, opening)
    if at < period.ends_at:
        return False
    Appointment.objects.get_or_create(cycle=cycle, first_day=period.first_day, defaults={"look_at": period.due_at})
    return True


def _attend(period: Period, at: datetime) -> datetime | None:
    """Gives the time of the next look. An adjustment that is held up waits for the next one's date."""
    latest = selectors.latest_run(period)
    if latest and stem.results_on(latest.since_date) is None:
        return None  # its history is past keeping
    try:
        is_done = issuing.settle_or_ask(period, at=at)
    except Conflict:
        is_done = False
    except HeldUp as held:
        link = reverse("wem-settlement-period", args=[period.cycle, period.first_day])
        alerts.raise_alert(issuing.alert_key(period), str(held), at=at, link=link)
        is_done = latest is not None
    return period.adjustment_after(at) if is_done else at + LOOK_AGAIN_AFTER
