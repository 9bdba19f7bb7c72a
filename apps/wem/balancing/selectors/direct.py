"""The reads that every interval makes. They go past the ORM, which takes ten times as long to compose them."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import connection

from apps.core.frozen import unpack
from apps.wem.balancing.models import Dispatch, OutOfMeritInstruction, Progress, Reached, Submission
from apps.wem.rules.standing import Facility

BEARING_ON = (
    f"SELECT facility, participant_id, packed, id FROM {Submission._meta.db_table}"
    " WHERE (trading_date = %s OR trading_date IS NULL AND (spent_from IS NULL OR spent_from > %s))"
)


def reached() -> Reached | None:
    rows = _rows(f"SELECT packed FROM {Progress._meta.db_table}")
    return unpack(rows[0][0], Reached) if rows else None


def last_submission() -> int:
    return _rows(f"SELECT MAX(id) FROM {Submission._meta.db_table}")[0][0] or 0


def packed_submissions(
    day: date, registered: Mapping[str, Facility], *, facility: str = "", up_to: int | None = None
) -> dict[str, tuple[bytes, ...]]:
    """By facility and oldest first: the day's own, and standing ones that may bear on it. A former owner's do not."""
    sql, values = BEARING_ON, [connection.ops.adapt_datefield_value(day)] * 2
    if facility:
        sql, values = f"{sql} AND facility = %s", [*values, facility]
    found: dict[str, tuple[bytes, ...]] = {}
    for code, participant, packed, number in _rows(f"{sql} ORDER BY id", *values):
        is_owners = code in registered and registered[code].participant == participant
        if is_owners and (up_to is None or number <= up_to):
            found[code] = (*found.get(code, ()), bytes(packed))
    return found


def directed_mw(day: date, number: int) -> dict[str, Decimal]:
    """The targets out of merit that hold in an interval."""
    sql = f"SELECT 1 FROM {OutOfMeritInstruction._meta.db_table} WHERE trading_date = %s"
    if not _rows(sql, connection.ops.adapt_datefield_value(day)):
        return {}
    covering = OutOfMeritInstruction.objects.filter(trading_date=day, first__lte=number, last__gte=number)
    latest = dict(covering.order_by("id").values_list("facility", "target_mw"))
    return {code: mw for code, mw in latest.items() if mw is not None}


def dispatches(starts: Sequence[datetime]) -> list[Dispatch]:
    """Oldest first."""
    among = ", ".join(["%s"] * len(starts))
    sql = f"SELECT * FROM {Dispatch._meta.db_table} WHERE interval_start_at IN ({among}) ORDER BY interval_start_at"
    return list(Dispatch.objects.raw(sql, list(starts)))


def _rows(sql: str, *values: Any) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql, values)
        return cursor.fetchall()
