"""Settles each day once it has ended, and again when its data changes."""

from datetime import date, datetime

from django.db.models import Q

from apps.core.billing_time import DAY, day_at, day_of, day_start
from apps.core.models import AuditEntry
from apps.dispatch.models import Price
from apps.settlements.amounts import gathering, services
from apps.settlements.amounts.models import CurrentDay

DAYS_WATCHED = 245  # beyond the last routine revision; billing settles an older day for itself
CHECKS_A_TURN = 14
LOOK_BACK = 1000  # audit entries
NO_BEARING = (
    "bids.",
    "clock.",
    "forecast.",
    "predispatch.",
    "wem",
    "stem.",
    "stem_submission.",
    "bilateral_submission.",
)


def run_due(at: datetime) -> bool:
    """Settles at most one day. Until there is news, it compares no day's data."""
    today = day_at(at)
    ended = Price.objects.filter(interval_end_at__lte=day_start(today)).values_list("interval_end_at", flat=True)
    last_end = ended.order_by("-interval_end_at").first()
    if last_end is None:
        return False
    news = f"{today} {_last_acts()} {last_end.isoformat()}"  # later news sorts later
    watched = CurrentDay.objects.exclude(checked_after="").order_by("-day")
    checked = dict(watched.values_list("day", "checked_after")[:DAYS_WATCHED])
    if not checked or max(checked) < day_of(last_end):
        later = ended.filter(interval_end_at__gt=day_start(max(checked) + DAY)) if checked else ended
        _check(day_of(later.order_by("interval_end_at")[0]), news, at)
        return True
    due = [day for day, checked_after in checked.items() if checked_after != news]
    for day in sorted(due, key=checked.__getitem__)[:CHECKS_A_TURN]:
        if _check(day, news, at):
            break
    return bool(due)


def _last_acts() -> str:
    """Whatever changes a past day's data is audited. The count shows an act that committed after a later one."""
    no_bearing = Q(*(("action__startswith", prefix) for prefix in NO_BEARING), _connector=Q.OR)
    acts = AuditEntry.objects.exclude(no_bearing)
    last = acts.order_by("-id").values_list("id", flat=True).first() or 0
    return f"{last:012} {acts.filter(id__gt=last - LOOK_BACK).count():04}"


def _check(day: date, news: str, at: datetime) -> bool:
    """Says whether the day had to be settled."""
    has_changed = not CurrentDay.objects.filter(day=day, signature=gathering.signature(day)).exists()
    if has_changed:
        services.settle_day(day, at=at)
    CurrentDay.objects.filter(day=day).update(checked_after=news)
    return has_changed
