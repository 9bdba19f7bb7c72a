"""Who answers for each meter in each part of a day, and at what loss factors (NER 3.15.3)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from msgspec.structs import replace

from apps.core.market_time import PERIODS_PER_DAY
from apps.metering.rules.energy import MeteredPoint, Purpose

FactT = TypeVar("FactT")
NO_LOSSES = (Decimal(1), Decimal(1), Decimal(1))


@dataclass(frozen=True, slots=True)
class Span(Generic[FactT]):
    """A fact that holds for the intervals `start` up to `stop`, counted from 0."""

    start: int
    stop: int
    fact: FactT


Timelines = Mapping[str, Sequence[Span[FactT]]]


class Site(NamedTuple):
    """The meter of a unit has no connection point of its own."""

    purpose: str
    duid: str | None
    connection_point: str | None
    local_area: str | None = None
    adjacent_area: str | None = None


class Holding(NamedTuple):
    participant: str
    connection_point: str


@dataclass(frozen=True)
class Standing:
    """A day's standing data. `holdings` has market units only; `aggregates` has members, for each one ever approved."""

    sites: Timelines[Site]
    responsible: Timelines[str]
    holdings: Timelines[Holding]
    aggregates: Timelines[tuple[str, ...]]
    factors: Timelines[tuple[Decimal, Decimal, Decimal]]
    regions: Mapping[str, str]


def points_of(standing: Standing) -> list[MeteredPoint]:
    """A row for each meter and unmetered market unit, and another wherever its standing data changes."""
    changes = _changes(standing)
    rows: dict[str, list[MeteredPoint]] = {}
    for start, stop in pairwise(changes):
        for point in _points_in(standing, start, stop):
            own = rows.setdefault(point.nmi, [])
            if own and own[-1].last_period == start and _is_alike(own[-1], point):
                own[-1] = replace(own[-1], last_period=stop)
            else:
                own.append(point)
    return [point for nmi in sorted(rows) for point in rows[nmi]]


def _changes(standing: Standing) -> list[int]:
    edges = {0, PERIODS_PER_DAY}
    for timelines in (standing.sites, standing.responsible, standing.holdings, standing.aggregates, standing.factors):
        edges.update(edge for spans in timelines.values() for span in spans for edge in (span.start, span.stop))
    return sorted(edges)


def _is_alike(before: MeteredPoint, after: MeteredPoint) -> bool:
    return replace(before, first_period=after.first_period, last_period=after.last_period) == after


def _at(timelines: Timelines[FactT], index: int) -> dict[str, FactT]:
    return {key: span.fact for key, spans in timelines.items() for span in spans if span.start <= index < span.stop}


def _points_in(standing: Standing, start: int, stop: int) -> Iterator[MeteredPoint]:
    sites, responsible = _at(standing.sites, start), _at(standing.responsible, start)
    factors = _at(standing.factors, start)
    metered = {site.duid for site in sites.values() if site.duid}
    counted_elsewhere = _counted_elsewhere(standing.aggregates, start, metered)
    holdings = {duid: held for duid, held in _at(standing.holdings, start).items() if duid not in counted_elsewhere}
    sites |= {duid: Site(Purpose.MARKET, duid, None) for duid in holdings.keys() - metered}
    for nmi, site in sites.items():
        held = holdings.get(site.duid or "")
        participant, point = held or (responsible.get(nmi), site.connection_point)
        if point is None or (site.purpose == Purpose.MARKET and participant is None):
            continue
        generation, load, distribution = factors.get(point, NO_LOSSES)
        yield MeteredPoint(
            nmi=nmi,
            purpose=Purpose(site.purpose),
            region=standing.regions[point],
            connection_point=point,
            participant=participant,
            duid=site.duid,
            local_area=site.local_area,
            adjacent_area=site.adjacent_area,
            generation_tlf=generation,
            load_tlf=load,
            dlf=distribution,
            first_period=start + 1,
            last_period=stop,
        )


def _counted_elsewhere(aggregates: Timelines[tuple[str, ...]], index: int, metered: set[str]) -> set[str]:
    """An aggregate counts instead of its members, unless it has no meter and each of them has."""
    in_force = _at(aggregates, index)
    left_out = aggregates.keys() - in_force.keys()
    for duid, members in in_force.items():
        members_count = duid not in metered and metered.issuperset(members)
        left_out |= {duid} if members_count else set(members)
    return left_out
