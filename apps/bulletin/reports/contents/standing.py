"""The standing data that held during a month (NER 3.13.3): enough to build the market again from its archives.

The market knows no stations or generating sets, so each unit is one of each, under its own DUID.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

import msgspec
from django.db.models import Q, QuerySet

from apps.bulletin.reports.contents.span import Span
from apps.bulletin.rules.reports.tables import standing as tables
from apps.bulletin.rules.reports.writing import Row, Table
from apps.core.market_time import MARKET_TZ
from apps.core.products import UnitKind
from apps.network.models import InterconnectorRating, LossFactor
from apps.network.rules.losses import LossEquation
from apps.registration.models import UnitRegistration
from apps.registration.rules.units import Fuel

FOR_EVER = datetime(2999, 12, 31, tzinfo=MARKET_TZ)
TABLES: dict[str, Table] = {name: table for name, table in vars(tables).items() if isinstance(table, Table)}
Rows = Iterator[tuple[str, Row]]


class Holding(NamedTuple):
    """A period in which neither a unit's registration nor its loss factors changed."""

    start: datetime
    end: datetime
    registration: UnitRegistration
    factors: LossFactor


def lines_by_table(span: Span) -> dict[str, tuple[str, ...]]:
    holdings = list(_holdings(span))
    links = [each for each in holdings if each.registration.unit.kind == UnitKind.LINK]
    plant = [each for each in holdings if each.registration.unit.kind != UnitKind.LINK]
    rows = [row for each in plant for row in (*_names(each.registration), *_terms(each))]
    rows += [row for link in links for row in _link(link, links)]
    ratings = _during(InterconnectorRating.objects.select_related("interconnector"), span)
    rows += [row for rating in ratings.order_by("interconnector_id", "valid_from_at") for row in _line(rating)]
    lines: dict[str, list[str]] = {name: [] for name in TABLES}
    for name, row in rows:
        lines[name].append(TABLES[name].line(row))
    return {name: tuple(dict.fromkeys(found)) for name, found in lines.items()}


def _during(versions: QuerySet[Any], span: Span) -> QuerySet[Any]:
    return versions.filter(Q(valid_to_at=None) | Q(valid_to_at__gt=span.start), valid_from_at__lt=span.end)


def _holdings(span: Span) -> Iterator[Holding]:
    """A change that is still to come is not shown, so the last period has no end."""
    factors_at = defaultdict(list)
    for factors in _during(LossFactor.objects.order_by("valid_from_at"), span):
        factors_at[factors.connection_point_id].append(factors)
    registrations = UnitRegistration.objects.select_related("unit__interconnector", "participant", "connection_point")
    for registration in _during(registrations, span).order_by("unit_id", "valid_from_at"):
        for factors in factors_at[registration.connection_point_id]:
            start = max(registration.valid_from_at, factors.valid_from_at)
            end = min(registration.valid_to_at or FOR_EVER, factors.valid_to_at or FOR_EVER)
            if start < end:
                yield Holding(start, end if end < span.end else FOR_EVER, registration, factors)


def _names(registration: UnitRegistration) -> Rows:
    unit = registration.unit
    fuel = Fuel.HYDRO if unit.fuel == Fuel.PUMP else Fuel(unit.fuel)
    emissions = {"CO2E_EMISSIONS_FACTOR": unit.emission_factor, "CO2E_ENERGY_SOURCE": fuel.label}
    yield "PARTICIPANT", {"PARTICIPANTID": registration.participant_id, "NAME": registration.participant.name}
    yield "STATION", {"STATIONID": unit.duid, "STATIONNAME": unit.name}
    yield "DUALLOC", {"DUID": unit.duid, "GENSETID": unit.duid, "VERSIONNO": 1}
    yield "GENUNITS", {"GENSETID": unit.duid, "STATIONID": unit.duid, "DISPATCHTYPE": unit.kind, **emissions}


def _terms(holding: Holding) -> Rows:
    """A bi-directional unit's first loss factor is for its load, and its secondary one for generating."""
    registration, factors, capability = holding.registration, holding.factors, holding.registration.validation_data
    kind = registration.unit.kind
    stores = kind == UnitKind.BIDIRECTIONAL
    shared = {
        "DUID": registration.unit_id,
        "DISPATCHTYPE": kind,
        "CONNECTIONPOINTID": registration.connection_point_id,
        "STARTTYPE": "FAST" if capability.fast_start else "SLOW",
        "MIN_RAMP_RATE_UP": capability.min_ramp_mw_per_min,
        "MIN_RAMP_RATE_DOWN": capability.min_ramp_mw_per_min,
    }
    summary = {
        "START_DATE": holding.start,
        "END_DATE": holding.end,
        "REGIONID": registration.connection_point.region_id,
        "STATIONID": registration.unit_id,
        "PARTICIPANTID": registration.participant_id,
        "SCHEDULE_TYPE": registration.schedule.upper().replace("_", "-"),
        "TRANSMISSIONLOSSFACTOR": factors.generation if kind == UnitKind.GENERATOR else factors.load,
        "SECONDARY_TLF": factors.generation if stores else None,
        "DISTRIBUTIONLOSSFACTOR": factors.distribution,
        "MAX_RAMP_RATE_UP": capability.max_ramp_mw_per_min,
        "MAX_RAMP_RATE_DOWN": capability.max_ramp_mw_per_min,
        "IS_AGGREGATED": capability.min_ramp_mw_per_min is not None,
    }
    detail = {
        "EFFECTIVEDATE": holding.start,
        "VERSIONNO": 1,
        "MAXCAPACITY": capability.load_mw if kind == UnitKind.LOAD else capability.generation_mw,
        "MINCAPACITY": -capability.load_mw if stores else None,
        "MAXRATEOFCHANGEUP": capability.max_ramp_mw_per_min,
        "MAXRATEOFCHANGEDOWN": capability.max_ramp_mw_per_min,
        "MAXSTORAGECAPACITY": capability.storage_mwh,
        "STORAGEIMPORTEFFICIENCYFACTOR": capability.charge_efficiency if stores else None,
    }
    yield "DUDETAILSUMMARY", {**shared, **summary}
    yield "DUDETAIL", {**shared, **detail}


def _link(link: Holding, links: list[Holding]) -> Rows:
    """It delivers into its own region, and draws from the other at the point of the link that runs back."""
    unit, region = link.registration.unit, link.registration.connection_point.region_id
    if (line := unit.interconnector) is None:
        return
    others = (
        each for each in links if each.registration.unit.interconnector == line and each.registration.unit != unit
    )
    back = next((each.factors for each in others if each.end > link.start), None)
    row = {
        "LINKID": unit.duid,
        "EFFECTIVEDATE": link.start,
        "VERSIONNO": 1,
        "INTERCONNECTORID": line.id,
        "FROMREGION": line.from_region_id if region == line.to_region_id else line.to_region_id,
        "TOREGION": region,
        "MAXCAPACITY": link.registration.validation_data.generation_mw,
        "FROM_REGION_TLF": back.load if back else None,
        "TO_REGION_TLF": link.factors.generation,
    }
    yield "MNSP_INTERCONNECTOR", row


def _line(rating: InterconnectorRating) -> Rows:
    line, losses = rating.interconnector, msgspec.convert(rating.loss_equation, LossEquation)
    version = {"INTERCONNECTORID": line.id, "EFFECTIVEDATE": rating.valid_from_at, "VERSIONNO": 1}
    ends = {"REGIONFROM": line.from_region_id, "REGIONTO": line.to_region_id}
    limits = {
        "FROMREGIONLOSSSHARE": losses.from_region_share,
        "LOSSCONSTANT": losses.constant,
        "LOSSFLOWCOEFFICIENT": losses.flow_factor,
        "IMPORTLIMIT": -rating.min_mw,
        "EXPORTLIMIT": rating.max_mw,
        "ICTYPE": "REGULATED" if line.regulated else "MNSP",
    }
    yield "INTERCONNECTOR", {"INTERCONNECTORID": line.id, "DESCRIPTION": line.name, **ends}
    yield "INTERCONNECTORCONSTRAINT", {**version, **limits}
    for segment, mw in enumerate(losses.points_mw, start=1):
        yield "LOSSMODEL", {**version, "LOSSSEGMENT": segment, "MWBREAKPOINT": mw}
    for region, factor in sorted(losses.demand_factors.items()):
        yield "LOSSFACTORMODEL", {**version, "REGIONID": region, "DEMANDCOEFFICIENT": factor}
