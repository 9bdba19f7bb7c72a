"""Every unit's or participant's measured output in one interval, which is public (NER 3.13.4(r))."""

from collections import defaultdict
from datetime import datetime

from apps.bulletin.history.selectors.tables import Row
from apps.core.market_time import INTERVAL
from apps.core.products import UnitKind
from apps.dispatch.models import UnitDispatch
from apps.registration import selectors as registration
from apps.registration.models import Participant


def units(interval_end: datetime, participants: list[str] | None = None) -> list[Row]:
    """The largest output first. It is None for a unit of which dispatch had no fresh reading."""
    readings = UnitDispatch.objects.filter(run__interval_end_at=interval_end, is_measured=True)
    measured = dict(readings.values_list("unit", "initial_mw"))
    rows = []
    for unit in registration.units_at(interval_end - INTERVAL, participants=participants).values():
        mw = measured.get(unit.duid)
        rows.append(
            {
                "unit": unit.duid,
                "name": unit.name,
                "participant": unit.participant,
                "region": unit.region,
                "fuel": unit.fuel.value,
                "capacity_mw": max(unit.capability.generation_mw, unit.capability.load_mw),
                "output_mw": -mw if mw and unit.kind == UnitKind.LOAD else mw,
            }
        )
    return _largest_first(rows)


def participants(interval_end: datetime) -> list[Row]:
    held = defaultdict(list)
    for unit in units(interval_end):
        held[unit["participant"]].append(unit)
    rows = [
        {
            "participant": key,
            "name": name,
            "units": len(held[key]),
            "capacity_mw": sum(unit["capacity_mw"] for unit in held[key]),
            "output_mw": round(sum(unit["output_mw"] or 0 for unit in held[key]), 5),
        }
        for key, name in Participant.objects.values_list("id", "name")
    ]
    return _largest_first(rows)


def matching(rows: list[Row], search: str) -> list[Row]:
    """Those whose ids, name, region or fuel hold every word."""
    words = search.lower().split()[:10]
    texts = (" ".join(value for value in row.values() if isinstance(value, str)).lower() for row in rows)
    return [row for row, text in zip(rows, texts, strict=True) if all(word in text for word in words)]


def _largest_first(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: -(row["output_mw"] or 0))
