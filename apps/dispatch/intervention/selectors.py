"""The measures in force, and the stored what-if runs."""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import F, QuerySet

from apps.core import market_time
from apps.core.frozen import unpack
from apps.core.products import Service
from apps.dispatch.engine.inputs import Sense
from apps.dispatch.intervention.models import Measure, WhatIfRun
from apps.dispatch.rules.intervention.measures import Hold, Measures, Reduction
from apps.dispatch.rules.intervention.what_if import WhatIf
from apps.dispatch.selectors import runs


def measures() -> QuerySet[Measure]:
    """All but those that were cancelled before they began."""
    return Measure.objects.filter(end_at__gt=F("start_at")).order_by("pk")


def measures_between(first_at: datetime, last_at: datetime) -> QuerySet[Measure]:
    return measures().filter(start_at__lte=last_at, end_at__gt=first_at)


def measures_at(start: datetime) -> Measures:
    """For the interval that starts then."""
    return in_force(measures_between(start, start), start)


def in_force(rows: Iterable[Measure], start: datetime) -> Measures:
    holds, reductions = [], []
    for row in rows:
        if not row.start_at <= start < row.end_at:
            continue
        if row.unit_id:
            holds.append(Hold(row.pk, row.unit_id, Service(row.service), Sense(row.sense), row.mw, row.is_priced_out))
        else:
            reductions.append(Reduction(row.region_id, row.mw, row.is_priced_out))
    return Measures(tuple(holds), tuple(reductions))


def what_if_of(interval_end: datetime) -> WhatIf | None:
    packed = WhatIfRun.objects.filter(interval_end_at=interval_end).values_list("packed", flat=True).first()
    return unpack(packed, WhatIf) if packed else None


def first_open_start(at: datetime) -> datetime:
    """The start of the first interval that an act at this time can still affect."""
    start = market_time.interval_ending_by(at)
    return max(start, runs.last_interval_end() or start)
