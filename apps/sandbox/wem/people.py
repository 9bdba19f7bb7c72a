"""The intervals of a day that nobody has submitted for, and so are left to an automatic bidder."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db.models import Q

from apps.wem.balancing.models import Submission as BalancingRow
from apps.wem.lfas.models import LfasSubmissionVersion
from apps.wem.rules.wem_time import NUMBERS
from apps.wem.stem.models import Submission as StemRow
from apps.wem.stem.models import SubmissionKind

Left = defaultdict[str, list[int]]  # by participant or facility


def left_in_stem(kind: SubmissionKind, day: date) -> Left:
    rows = StemRow.objects.filter(_bearing_on(day), kind=kind, submitted_by__isnull=False)
    return _left(((row.participant_id, row.record) for row in rows), day)


def left_in_balancing(day: date) -> Left:
    rows = BalancingRow.objects.filter(_bearing_on(day), made_by__isnull=False).exclude(spent_from__lte=day)
    return _left(((row.facility, row.record) for row in rows), day)


def left_in_lfas(day: date) -> Left:
    rows = LfasSubmissionVersion.objects.filter(_bearing_on(day), submitted_by__isnull=False)
    return _left(((row.facility, row.record) for row in rows), day)


def _bearing_on(day: date) -> Q:
    return Q(trading_date=day) | Q(trading_date=None, withdrawn_at=None)


def _left(records: Iterable[tuple[str, Any]], day: date) -> Left:
    left: Left = defaultdict(lambda: list(NUMBERS))
    for subject, record in records:
        if record.trading_date or (record.standing_from <= day and record.weekday in (None, day.weekday())):
            taken = {number for each in record.ranges for number in range(each.first, each.last + 1)}
            left[subject] = [number for number in left[subject] if number not in taken]
    return left
