"""A participant's own part in dispatch."""

from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.wem.balancing.selectors.results import codes_of, dispatches_on


class DispatchInstruction(Frozen, frozen=True):
    interval_start: datetime
    facility: str
    start_mw: Decimal | None
    target_mw: Decimal
    ramp_mw_per_minute: Decimal | None
    is_out_of_merit: bool
    issued_at: datetime


def instructions_on(participants: Collection[str], day: date) -> list[DispatchInstruction]:
    """Newest first."""
    codes = codes_of(participants, day)
    return [
        DispatchInstruction(
            interval_start=row.interval_start_at,
            facility=code,
            start_mw=row.instructed.start_mw.get(code),
            target_mw=row.instructed.target_mw[code],
            ramp_mw_per_minute=row.order.ramps.get(code),
            is_out_of_merit=code in row.instructed.out_of_merit,
            issued_at=row.issued_at,
        )
        for row in dispatches_on(day).reverse()
        for code in codes
        if code in row.instructed.target_mw
    ]
