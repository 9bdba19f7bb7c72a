"""The demo's constraint sets, and the planned outage that comes round every few days."""

from datetime import date, datetime, time, timedelta

from apps.core import market_time
from apps.core.market_time import INTERVAL, MARKET_TZ
from apps.dispatch.models import ConstraintSet
from apps.dispatch.rules.equations.functions import Kind
from apps.dispatch.selectors.constraint_studies import known_names
from apps.dispatch.services import constraints, invocations, requirements
from apps.network.outages import services as outages
from apps.sandbox.models import Demo
from apps.sandbox.rules import grid

OUTAGE_SET = "HEYWOOD_ONE_CIRCUIT"
OUTAGE_EVERY_DAYS = 3
OUTAGE_HOURS = (time(9, 30), time(15, 0))


def invoke_all(at: datetime) -> None:
    requirements.add_standard(at=at, by=None)
    names = known_names() | {Kind.POINT: grid.ratings().keys()}  # nothing has been reported yet
    for set_id, group in grid.constraint_sets().items():
        for definition in group.constraints:
            constraints.write(definition, names=names, at=at, by=None)
        members = [definition.id for definition in group.constraints]
        constraints.write_set(set_id, group.description, members, at=at, by=None)
        if group.invoked:
            invocations.invoke(set_id, reason="System normal", at=at, by=None)


def feed(interval_end: datetime) -> None:
    """Enters the next planned outage once, with its set. An operator may then move or cancel it."""
    at = interval_end - INTERVAL
    day = _next_outage_date(at)
    if not Demo.objects.exclude(outages_planned_to_date__gte=day).update(outages_planned_to_date=day):
        return
    start, end = (datetime.combine(day, hour, MARKET_TZ) for hour in OUTAGE_HOURS)
    outage = outages.enter("Heywood circuit 1", "Insulator replacement", start, end, at=at, by=None)
    if ConstraintSet.objects.filter(id=OUTAGE_SET).exists():  # a demo keeps the sets that it was created with
        invocations.invoke(OUTAGE_SET, outage_id=outage.pk, reason="Planned outage", at=at, by=None)


def _next_outage_date(at: datetime) -> date:
    day = market_time.in_market_time(at).date()
    if datetime.combine(day, OUTAGE_HOURS[0], MARKET_TZ) <= at:
        day += timedelta(days=1)
    return day + timedelta(days=(1 - day.toordinal()) % OUTAGE_EVERY_DAYS)
