"""What a user may ask to be told of."""

from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal

from apps.core.errors import Problem
from apps.core.frozen import Frozen, Labelled
from apps.core.products import Service

LARGEST_THRESHOLD = 1_000_000
RESERVE_LEVELS = (1, 2, 3)


class Kind(Labelled):
    PRICE = "price"
    FORECAST_PRICE = "forecast_price"
    RESERVE = "reserve"
    NOTICE = "notice"
    OFF_TARGET = "off_target"
    TARGET_CHANGE = "target_change"
    TRAPPED = "trapped"
    CONSTRAINED = "constrained"
    REBID = "rebid"


OWN_UNITS = (Kind.OFF_TARGET, Kind.TARGET_CHANGE, Kind.TRAPPED, Kind.CONSTRAINED, Kind.REBID)
FIELDS = {
    Kind.PRICE: ("region", "service", "side", "price"),
    Kind.FORECAST_PRICE: ("region", "service", "side", "price"),
    Kind.RESERVE: ("region", "level"),
    Kind.NOTICE: ("notice_kind", "region"),
    Kind.OFF_TARGET: ("duid",),
    Kind.TARGET_CHANGE: ("duid", "change_mw"),
    Kind.TRAPPED: ("duid",),
    Kind.CONSTRAINED: ("duid",),
    Kind.REBID: ("duid",),
}


class Criteria(Frozen, frozen=True):
    """A blank region, unit or kind of notice means any. `FIELDS` says which fields each kind uses."""

    kind: Kind
    region: str = ""
    service: Service = Service.ENERGY
    side: str = "above"
    price: Decimal | None = None
    level: int = 1
    notice_kind: str = ""
    duid: str = ""
    change_mw: float | None = None

    def is_met_by(self, price: Decimal) -> bool:
        """A price exactly at the threshold is neither above nor below it."""
        if self.price is None:
            return False
        return price > self.price if self.side == "above" else price < self.price

    def covers_region(self, region: str) -> bool:
        return self.region in ("", region)

    def covers_unit(self, duid: str) -> bool:
        return self.duid in ("", duid)


def problems_in(criteria: Criteria, choices: Mapping[str, Collection[str]]) -> Iterator[Problem]:
    """`choices` holds the regions, kinds of notice and units that this user may name."""
    used, unset = FIELDS[criteria.kind], Criteria(criteria.kind)
    for field in criteria.__struct_fields__:
        value = getattr(criteria, field)
        if field not in used and value != getattr(unset, field):
            yield Problem(field, f"This kind of alert takes only {', '.join(used)}.")
        elif value and field in choices and value not in choices[field]:
            yield Problem(field, f"Choose from {', '.join(choices[field])}, or leave it blank for any.")
    if criteria.side not in ("above", "below"):
        yield Problem("side", "Choose above or below.")
    if criteria.level not in RESERVE_LEVELS:
        yield Problem("level", "Choose 1, 2 or 3.")
    if "price" in used and (criteria.price is None or abs(criteria.price) > LARGEST_THRESHOLD):
        yield Problem("price", f"Give a price within ±{LARGEST_THRESHOLD:,} $/MWh.")
    if "change_mw" in used and not 0 < (criteria.change_mw or 0) <= LARGEST_THRESHOLD:
        yield Problem("change_mw", f"Give a change above 0 and up to {LARGEST_THRESHOLD:,} MW.")


def dollars(price: Decimal) -> str:
    return f"{'-' if price < 0 else ''}${abs(price):,.2f}"


def describe(criteria: Criteria) -> str:
    region, unit = criteria.region or "any region", criteria.duid or "Any of your units"
    price = f"{criteria.service.label} price in {region}"
    threshold = f"{criteria.side} {dollars(criteria.price or Decimal(0))}"
    notices = f"{criteria.notice_kind.replace('_', ' ').capitalize() or 'All'} notices"
    return {
        Kind.PRICE: f"{price} goes {threshold}",
        Kind.FORECAST_PRICE: f"{price} is forecast {threshold}",
        Kind.RESERVE: f"Lack of reserve in {region} reaches level {criteria.level}",
        Kind.NOTICE: f"{notices} that concern {region}" if criteria.region else notices,
        Kind.OFF_TARGET: f"{unit} is off target or non-conforming",
        Kind.TARGET_CHANGE: f"{unit} has its target moved by {criteria.change_mw or 0:,g} MW or more",
        Kind.TRAPPED: f"{unit} is trapped or stranded in FCAS",
        Kind.CONSTRAINED: f"{unit} is in a binding constraint",
        Kind.REBID: f"{unit} is rebid by a colleague",
    }[criteria.kind]
