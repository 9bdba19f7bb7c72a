"""AEMO's names for a bid's fields, and the conventions that JSON and grids share."""

import re
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from decimal import Decimal

from apps.core import market_time
from apps.core.frozen import Frozen
from apps.core.products import CONTINGENCY, Direction, Service, UnitKind

PERIOD_KEYS = {
    "max_avail_mw": "maxAvail",
    "ramp_up_mw_per_min": "rampUpRate",
    "ramp_down_mw_per_min": "rampDownRate",
    "pasa_avail_mw": "pasaAvail",
    "recall_hours": "recallPeriod",
    "fixed_load_mw": "fixedLoad",
    "energy_limit_mwh": "energyLimit",
    "enablement_min_mw": "enablementMin",
    "low_break_mw": "lowBreakPoint",
    "high_break_mw": "highBreakPoint",
    "enablement_max_mw": "enablementMax",
}
PROFILE_KEYS = {"min_load_mw": "minimumLoad", "t1_min": "t1", "t2_min": "t2", "t3_min": "t3", "t4_min": "t4"}
TEXT_KEYS = {"reason": "reason", "category": "category", "conditions": "conditions"}
TIME_KEYS = {"event_at": "eventTime", "aware_at": "awareTime", "decision_at": "decisionTime"}
COVER_KEYS = {"reference_id": "referenceId", "comments": "comments", "authorised_by": "authorisedBy"}
LONGEST_DUID = 20
LARGEST_NUMBER = 10**9
TIME_OF_DAY = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)?\s*([ap]m)?", re.IGNORECASE)


class KnownUnit(Frozen, frozen=True):
    """What a format must know of a unit. A link `exports` if it flows in its interconnector's own direction."""

    duid: str
    kind: UnitKind
    interconnector: str | None = None
    exports: bool = False


Units = Mapping[str, KnownUnit]  # by DUID in capitals


def unit_named(name: str, units: Units) -> KnownUnit:
    """In any letter case. A unit that is not known is left for the validator to refuse."""
    return units.get(name.upper()) or KnownUnit(name[:LONGEST_DUID], UnitKind.GENERATOR)


def read_service(written: str) -> Service:
    try:
        return Service(written.upper().replace(" ", ""))
    except ValueError:
        raise ValueError(f'"{written[:40]}" is not a service; choose from {", ".join(Service)}') from None


def read_direction(written: str, unit: KnownUnit, service: Service) -> Direction:
    """Only a bi-directional unit's energy and regulation bids must state theirs."""
    if written:
        if written.upper() not in Direction.__members__:
            raise ValueError(f'"{written[:40]}" is not a direction; choose GEN or LOAD')
        return Direction(written.upper())
    if unit.kind != UnitKind.BIDIRECTIONAL:
        return Direction.LOAD if unit.kind == UnitKind.LOAD else Direction.GEN
    if service not in CONTINGENCY:
        raise ValueError("a bi-directional unit must say GEN or LOAD")
    return Direction.BIDIRECTIONAL


def read_time_of_day(written: str, at: datetime) -> datetime | None:
    """A time with no date is the last such time up to `at`. Anything else gives None."""
    found = TIME_OF_DAY.fullmatch(written)
    if found is None:
        return None
    hour = int(found[1]) if not found[4] else int(found[1]) % 12 + 12 * (found[4].lower() == "pm")
    time_of_day = time(hour, int(found[2]), int(found[3] or 0))
    today = datetime.combine(market_time.in_market_time(at).date(), time_of_day, market_time.MARKET_TZ)
    return today if today <= at else today - timedelta(days=1)


def storable(text: str) -> str:
    """Text without what a database or a page cannot hold: NUL, and halves of surrogate pairs."""
    return text.replace("\0", "").encode(errors="replace").decode().strip()


def plain_number(number: float | Decimal) -> int | float:
    """A whole number is written with no decimal point."""
    return int(number) if number == int(number) else float(number)
