"""Planned network events (NER 3.7A(b)(1)). They are public at once, but for the reasons given for them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from django.db.models import F, Q

from apps.bulletin.lazy_rows import LazyRows
from apps.bulletin.rules.congestion.records import NetworkOutage, OutageSet
from apps.core.market_time import in_market_time
from apps.dispatch.models import ConstraintSetVersion, Invocation
from apps.network.models import Outage
from apps.network.outages import selectors as network
from apps.network.outages.selectors import Status

EVERY = "all"


def outages(at: datetime, status: str = "", search: str = "") -> Sequence[NetworkOutage]:
    """Without a status, those that are on or to come, the soonest first. Otherwise the latest first."""
    rows = network.outages(at).filter(Q(equipment__icontains=search) | Q(provider__icontains=search))
    if not status:
        rows = rows.filter(Q(status__in=[Status.PLANNED, Status.IN_PROGRESS])).order_by("start_at", "id")
    elif status != EVERY:
        rows = rows.filter(Q(status=status))
    return LazyRows(rows.count(), lambda wanted: _with_sets(list(rows[wanted.start : wanted.stop])))


def _with_sets(listed: list[Outage]) -> list[NetworkOutage]:
    """A set is shown with the constraints that it holds when it starts to apply."""
    tied = Invocation.objects.filter(outage__in=listed).exclude(valid_to_at=F("valid_from_at"))
    versions = ConstraintSetVersion.objects.filter(constraint_set__in=tied.values("constraint_set"))
    history = defaultdict(list)
    for version in versions.prefetch_related("constraints").order_by("number"):
        history[version.constraint_set_id].append(version)
    sets: dict[int | None, dict[str, OutageSet]] = defaultdict(dict)
    for invocation in tied.select_related("outage").order_by("constraint_set"):
        name = invocation.constraint_set_id
        if invocation.end_at != invocation.start_at:
            begun = [each for each in history[name] if each.valid_from_at <= invocation.start_at]
            sets[invocation.outage_id][name] = OutageSet(name, (begun or history[name])[-1].member_ids)
    return [
        NetworkOutage(
            id=outage.pk,
            equipment=outage.equipment,
            provider=outage.provider,
            status=vars(outage)["status"],
            start_at=in_market_time(outage.start_at),
            end_at=in_market_time(outage.end_at) if outage.end_at else None,
            sets=list(sets[outage.pk].values()),
        )
        for outage in listed
    ]
