"""Units and participants, interval by interval, as entries for tallies.

Measured output is public at once (NER 3.13.4(r)). Targets are read apart from it, through `Scope.disclosed`.
A stand-in for a missing reading is a target, so it never counts as output.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

import msgspec
from django.db.models import Case, F, Q, QuerySet, Sum, When

from apps.bulletin.history.selectors.markets import FCAS_NAMES, Scope, energy_prices, scaled_prices
from apps.bulletin.rules.history import readings
from apps.bulletin.rules.history.tallies import Entry, Values, single
from apps.core.bulk import as_text
from apps.core.products import FCAS, UnitKind
from apps.dispatch.models import DispatchRun, UnitDispatch
from apps.registration.models import UnitRegistration
from apps.registration.rules.units import Schedule

PRODUCERS = (UnitKind.GENERATOR, UnitKind.BIDIRECTIONAL)
IN_THE_INDEX = Q(unit__kind__in=PRODUCERS) & (
    Q(schedule=Schedule.SCHEDULED) | Q(schedule=Schedule.SEMI_SCHEDULED, is_market=True)
)


class Plant(NamedTuple):
    region: str
    fuel: str
    sign: int  # a scheduled load's consumption is stored as a positive number


def unit_output(scope: Scope) -> Iterator[Entry]:
    return _output(scope, "unit")


def participant_output(scope: Scope) -> Iterator[Entry]:
    return _output(scope, "participant")


def unit_targets(scope: Scope) -> Iterator[Entry]:
    plants, ends = _plants(scope, "unit"), _ends(scope)
    rows = _dispatched(scope, "unit", plants).filter(scope.disclosed)
    columns = ("target_mw", "available_mw", "semi_dispatch_cap", as_text("fcas_mw"))
    for run, duid, owner, target_mw, available_mw, is_capped, fcas_mw in _rows(rows, ends, "participant", *columns):
        sign = plants[duid].sign
        tally = readings.targets(sign * target_mw, available_mw, is_capped, msgspec.json.decode(fcas_mw))
        yield Entry(duid, ends[run], tally, owner)


def participant_targets(scope: Scope) -> Iterator[Entry]:
    """Net targets, and the availability of all but scheduled loads."""
    plants = _plants(scope, "participant")
    is_load = Q(unit__in=[duid for duid, plant in plants.items() if plant.sign < 0])
    rows = _dispatched(scope, "participant", plants).filter(scope.disclosed)
    totals = rows.values_list("participant", "interval_end_at").annotate(
        target=Sum(Case(When(is_load, then=-F("target_mw")), default="target_mw")),
        available=Sum(Case(When(is_load, then=0.0), default="available_mw")),
    )
    for owner, end, target_mw, available_mw in totals:
        yield Entry(owner, end, single({"target_mw": target_mw, "available_mw": available_mw}), owner)


def generation(scope: Scope) -> Iterator[Entry]:
    """By region, with a measure for each unit that counts towards the intensity index (NER 3.13.14(c))."""
    plants, ends = _plants(scope, "region", IN_THE_INDEX), _ends(scope)
    produced: dict[tuple[str, int], Values] = defaultdict(dict)
    for run, duid, mw in _rows(_dispatched(scope, "region", plants).filter(is_measured=True), ends, "initial_mw"):
        if mw > 0 and duid in plants:
            produced[plants[duid].region, run][duid] = mw
    return (Entry(region, ends[run], single(values)) for (region, run), values in produced.items())


def enablement(scope: Scope) -> Iterator[Entry]:
    """By region: each service's enabled MW and their cost."""
    plants, ends = _plants(scope, "region"), _ends(scope)
    enabled: dict[tuple[int, str], Counter[str]] = defaultdict(Counter)
    for run, duid, fcas_mw in _rows(_dispatched(scope, "region", plants), ends, as_text("fcas_mw")):
        if fcas_mw != "{}" and duid in plants:
            enabled[run, plants[duid].region].update(msgspec.json.decode(fcas_mw))
    for run, region, *prices in scaled_prices(scope.of("region"), FCAS):
        if run in ends:
            by_service = dict(zip(FCAS_NAMES, prices, strict=True))
            yield Entry(region, ends[run], readings.enablement(enabled[run, region], by_service))


def _output(scope: Scope, by: str) -> Iterator[Entry]:
    plants, ends = _plants(scope, by), _ends(scope)
    prices = energy_prices(scope.times & Q(region__in={plant.region for plant in plants.values()}))
    units: dict[tuple[str, int], list[tuple[str, float, int]]] = defaultdict(list)
    columns = ("participant", "initial_mw", "is_measured")
    for run, duid, owner, mw, is_measured in _rows(_dispatched(scope, by, plants), ends, *columns):
        region, fuel, sign = plants[duid]
        measured = units[duid if by == "unit" else owner, run]  # the interval is listed even if this stays empty
        if is_measured:
            measured.append((fuel, sign * mw, prices[run, region]))
    return (Entry(subject, ends[run], readings.output(each)) for (subject, run), each in units.items())


def _plants(scope: Scope, by: str, *conditions: Q) -> dict[str, Plant]:
    """The subject's units, as last registered by the end of the scope."""
    registrations = UnitRegistration.objects.filter(*conditions).annotate(region=F("connection_point__region"))
    if scope.subject is not None:
        registrations = registrations.filter(**{by: scope.subject})
    rows = registrations.filter(valid_from_at__lt=scope.end).order_by("valid_from_at")
    return {
        duid: Plant(region, fuel, -1 if kind == UnitKind.LOAD else 1)
        for duid, region, fuel, kind in rows.values_list("unit", "region", "unit__fuel", "unit__kind")
    }


def _ends(scope: Scope) -> dict[int, datetime]:
    """By run. Looking an interval up here is quicker than reading it from every unit's row."""
    return dict(DispatchRun.objects.filter(scope.times).values_list("id", "interval_end_at"))


def _dispatched(scope: Scope, by: str, plants: dict[str, Plant]) -> QuerySet[UnitDispatch]:
    """The table is indexed by run, and by unit and interval; each query is put so as to use one."""
    if scope.subject is None:
        return UnitDispatch.objects.filter(run__in=DispatchRun.objects.filter(scope.times))
    return UnitDispatch.objects.filter(scope.of(by) if by == "participant" else scope.times, unit__in=plants)


def _rows(rows: QuerySet[UnitDispatch], ends: dict[int, datetime], *columns: Any) -> Iterator[Any]:
    """Run, DUID and the columns, leaving out any run that was stored after `ends` was read."""
    return (row for row in rows.values_list("run", "unit", *columns) if row[0] in ends)
