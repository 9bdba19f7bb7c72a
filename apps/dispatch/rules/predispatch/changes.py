"""Significant changes from one run to the next, and their causes (NER 3.13.4(j), (k), 3.13.4A(c))."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from apps.core.frozen import Frozen
from apps.core.products import Service
from apps.dispatch.rules.predispatch.causes import cause_of_price, cause_of_requirement, view_of
from apps.dispatch.rules.predispatch.outputs import Published

Subject = tuple[str, Service]


class Criteria(Frozen, frozen=True):
    """A price must move by both `price_dollars` and `price_percent` of what it was; a requirement by its MW."""

    price_dollars: float
    price_percent: float
    requirement_mw: float


class Change(Frozen, frozen=True):
    """Consecutive periods that moved the same way. The figures are those of `interval_end`, which moved most.

    They are the spot price for ENERGY, and the MW required for any other service.
    """

    region: str
    service: Service
    first_interval_end: datetime
    last_interval_end: datetime
    interval_end: datetime
    before: float
    after: float
    cause: str


class Move(NamedTuple):
    end: datetime
    before: float
    after: float


def significant_changes(earlier: Published, later: Published, criteria: Criteria) -> Iterator[Change]:
    before = _figures(earlier)
    for (region, service), figures in _figures(later).items():
        known = before[region, service]
        moves = [Move(end, known[end], after) for end, after in figures.items() if end in known]
        for spell in _spells(moves, service, criteria):
            most = max(spell, key=lambda move: abs(move.after - move.before))
            explain = cause_of_price if service is Service.ENERGY else cause_of_requirement
            cause = explain(region, view_of(earlier, most.end), view_of(later, most.end))
            yield Change(region, service, spell[0].end, spell[-1].end, most.end, most.before, most.after, cause)


def _figures(published: Published) -> dict[Subject, dict[datetime, float]]:
    figures: dict[Subject, dict[datetime, float]] = defaultdict(dict)
    for row in published.regions:
        figures[row.region, Service.ENERGY][row.interval_end] = row.price
    for need in published.fcas:
        figures[need.region, need.service][need.interval_end] = need.required_mw
    return figures


def _spells(moves: list[Move], service: Service, criteria: Criteria) -> list[list[Move]]:
    def direction(move: Move) -> int:
        least = criteria.requirement_mw
        if service is Service.ENERGY:
            least = max(criteria.price_dollars, abs(move.before) * criteria.price_percent / 100)
        return (move.after - move.before >= least) - (move.before - move.after >= least)

    return [list(spell) for way, spell in groupby(moves, direction) if way]
