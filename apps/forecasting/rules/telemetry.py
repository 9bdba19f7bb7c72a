"""What the power system reports about itself."""

from datetime import datetime, timedelta
from enum import StrEnum

from apps.core.frozen import Frozen, Labelled
from apps.registration.rules.units import RegisteredUnit

STALE_AFTER = timedelta(minutes=5)


class Source(StrEnum):
    """What is measured. A POINT is any other named value, such as a line rating."""

    UNIT = "unit"
    INTERCONNECTOR = "interconnector"
    REGION = "region"
    POINT = "point"


class Quantity(StrEnum):
    """MW is a unit's output (a load's consumption), an interconnector's flow or a region's demand.

    POSSIBLE_MW is what a wind or solar farm could produce if dispatch did not cap it.
    """

    MW = "mw"
    POSSIBLE_MW = "possible_mw"
    AGC_ON = "agc_on"
    AGC_MIN_MW = "agc_min_mw"
    AGC_MAX_MW = "agc_max_mw"
    RAMP_UP_MW_PER_MIN = "ramp_up_mw_per_min"
    RAMP_DOWN_MW_PER_MIN = "ramp_down_mw_per_min"
    STORED_MWH = "stored_mwh"
    VALUE = "value"


# The rest are settings of the control system. They are reported when they change, and never go stale.
MEASURED = frozenset({Quantity.MW, Quantity.POSSIBLE_MW, Quantity.STORED_MWH, Quantity.VALUE})
QUANTITIES = {
    Source.UNIT: frozenset(Quantity) - {Quantity.VALUE},
    Source.INTERCONNECTOR: frozenset({Quantity.MW}),
    Source.REGION: frozenset({Quantity.MW}),
    Source.POINT: frozenset({Quantity.VALUE}),
}


class Freshness(Labelled):
    MISSING = "missing"
    STALE = "stale"
    FRESH = "fresh"


def telemetry_of(unit: RegisteredUnit) -> tuple[Source, str]:
    """Where a unit's MW is measured. A link's is its interconnector's flow."""
    return (Source.INTERCONNECTOR, unit.interconnector) if unit.interconnector else (Source.UNIT, unit.duid)


class Reading(Frozen, frozen=True):
    source: Source
    subject: str
    quantity: Quantity
    value: float
    measured_at: datetime


class Telemetry(Frozen, frozen=True):
    """The latest readings at an instant, by source, subject and quantity."""

    at: datetime
    readings: dict[tuple[str, str, str], Reading]

    def last(self, source: Source, subject: str, quantity: Quantity = Quantity.MW) -> float | None:
        """The latest value, however old."""
        reading = self.readings.get((source, subject, quantity))
        return None if reading is None else reading.value

    def fresh(self, source: Source, subject: str, quantity: Quantity = Quantity.MW) -> float | None:
        """The latest value, unless it is stale."""
        reading = self.readings.get((source, subject, quantity))
        if reading is None or (quantity in MEASURED and self.at - reading.measured_at >= STALE_AFTER):
            return None
        return reading.value

    def freshness(self, source: Source, subject: str, quantity: Quantity = Quantity.MW) -> Freshness:
        if self.last(source, subject, quantity) is None:
            return Freshness.MISSING
        return Freshness.STALE if self.fresh(source, subject, quantity) is None else Freshness.FRESH
