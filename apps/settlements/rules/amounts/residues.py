"""Settlements residue, positive or negative, which goes to each region's network provider (NER 3.6.5)."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from apps.settlements.rules.amounts import spot
from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.runs import RunFacts, Transfer
from apps.settlements.rules.amounts.series import INTERVALS_PER_HOUR, Floats, Key, Series, Step, written, zeros
from apps.settlements.rules.lines import Account, Kind


class Route(NamedTuple):
    """A directional interconnector: every regulated line from one region to another."""

    exporter: str
    importer: str

    def __str__(self) -> str:
        return f"{self.exporter} to {self.importer}"


def inter_regional(day: Day) -> dict[Route, Floats]:
    residues: dict[Route, Floats] = defaultdict(zeros)
    for column, interval in day.intervals.items():
        for route, transfer in _routed(interval.run):
            residues[route][column] += _residue(day, transfer, column)
    return dict(residues)


def intra_regional(day: Day) -> dict[str, Floats]:
    """What is left in each region, once its exports and imports are valued at its own price."""
    paid, exported_mw = _spot_amounts(day), _exported_mw(day)
    return {
        region: exported_mw[region] * day.spot_prices[region] / INTERVALS_PER_HOUR - paid[region]
        for region in day.regions
    }


def amounts(day: Day) -> Iterator[Series]:
    for route, dollars in inter_regional(day).items():
        yield from _to_providers(day, Key(None, Kind.INTER_REGIONAL_RESIDUE, route.importer, str(route)), dollars)
    for region, dollars in intra_regional(day).items():
        yield from _to_providers(day, Key(None, Kind.INTRA_REGIONAL_RESIDUE, region), dollars)


def explain(day: Day, key: Key, column: int) -> Iterator[Step]:
    if key.kind == Kind.INTRA_REGIONAL_RESIDUE:
        mw, paid = _exported_mw(day)[key.region][column], _spot_amounts(day)[key.region][column]
        price = day.spot_prices[key.region][column]
        formula = written("Residue = net export MW * RRP / 12 - all spot amounts in the region")
        working = written("{} * {} / 12 - {}", mw, price, paid)
        yield Step(key.region, "3.6.5(a)(3)", formula, working, float(mw * price / INTERVALS_PER_HOUR - paid))
        return
    formula = written("Residue = (MW received * importer's RRP - MW sent * exporter's RRP) / 12")
    for route, transfer in _routed(day.intervals[column].run):
        if str(route) == key.detail:
            is_forward = route.exporter == transfer.from_region
            sent_mw = transfer.sent_mw if is_forward else -transfer.received_mw
            received_mw = transfer.received_mw if is_forward else -transfer.sent_mw
            importer, exporter = day.spot_prices[route.importer][column], day.spot_prices[route.exporter][column]
            working = written("({} * {} - {} * {}) / 12", received_mw, importer, sent_mw, exporter)
            yield Step(transfer.interconnector, "3.6.5(a)(2)", formula, working, _residue(day, transfer, column))


def _routed(run: RunFacts) -> Iterator[tuple[Route, Transfer]]:
    """Lines between the same two regions all belong to the direction of their net flow."""
    net_mw: dict[Route, float] = defaultdict(float)
    for transfer in run.transfers:
        net_mw[Route(transfer.from_region, transfer.to_region)] += transfer.flow_mw
        net_mw[Route(transfer.to_region, transfer.from_region)] -= transfer.flow_mw
    for transfer in run.transfers:
        ends = sorted((transfer.from_region, transfer.to_region))
        yield max(Route(*ends), Route(*reversed(ends)), key=net_mw.__getitem__), transfer


def _residue(day: Day, transfer: Transfer, column: int) -> float:
    received = transfer.received_mw * day.spot_prices[transfer.to_region][column]
    sent = transfer.sent_mw * day.spot_prices[transfer.from_region][column]
    return float(received - sent) / INTERVALS_PER_HOUR


def _exported_mw(day: Day) -> dict[str, Floats]:
    exported_mw: dict[str, Floats] = defaultdict(zeros)
    for column, interval in day.intervals.items():
        for transfer in interval.run.transfers:
            exported_mw[transfer.from_region][column] += transfer.sent_mw
            exported_mw[transfer.to_region][column] -= transfer.received_mw
    return exported_mw


def _spot_amounts(day: Day) -> dict[str, Floats]:
    paid: dict[str, Floats] = defaultdict(zeros)
    for series in spot.amounts(day):
        paid[series.key.region] += series.dollars
    return paid


def _to_providers(day: Day, key: Key, dollars: Floats) -> Iterator[Series]:
    left = dollars.copy()
    shares: dict[str, Floats] = defaultdict(zeros)
    for span in day.terms.providers:
        if span.subject == key.region:
            shares[span.value][span.columns] += left[span.columns]
            left[span.columns] = 0
    for provider, share in shares.items():
        yield Series(key._replace(participant=provider), share)
    yield Series(key._replace(account=Account.UNALLOCATED), left)
