"""Capabilities, with the outages and ancillary quantities known when the day's window opens (6.3A.2)."""

from collections.abc import Collection
from datetime import date

from apps.wem.facilities import selectors as facilities
from apps.wem.rules.standing import Facility, Kind
from apps.wem.rules.statements.metering import NOTIONAL_METER
from apps.wem.rules.stem import capability
from apps.wem.rules.wem_time import INTERVALS_PER_DAY
from apps.wem.stem.selectors.times import timetable_for

NO_ANCILLARY = (None,) * INTERVALS_PER_DAY


def facilities_by_participant(day: date) -> dict[str, list[Facility]]:
    """The day's Market Participants, in order."""
    held: dict[str, list[Facility]] = {}
    for facility in facilities.facilities_on(day).values():
        held.setdefault(facility.participant, []).append(facility)
    return dict(sorted(held.items()))


def capabilities_on(day: date, participants: Collection[str]) -> dict[str, list[capability.Capability]]:
    held = facilities_by_participant(day)
    if holder := facilities.portfolio_holder():
        held.setdefault(holder, []).append(_notional_meter(holder, day))
    opens_at = timetable_for(day).opens_at
    outage_mw = facilities.outage_mw(day, known_at=opens_at)
    ancillary = facilities.forecast_on(day, known_at=opens_at).ancillary_mwh
    return {
        each: capability.for_day(held.get(each, []), outage_mw, ancillary.get(each, NO_ANCILLARY))
        for each in participants
    }


def capabilities(participant: str, day: date) -> list[capability.Capability]:
    return capabilities_on(day, [participant])[participant]


def _notional_meter(holder: str, day: date) -> Facility:
    """The load that has no interval meter is the portfolio holder's, so the holder may bid for it."""
    most_mw = facilities.settings_on(day)["notional_meter_mw"]
    return Facility(NOTIONAL_METER, NOTIONAL_METER, holder, Kind.NON_DISPATCHABLE_LOAD, most_mw)
