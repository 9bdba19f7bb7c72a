"""Payments for being enabled to provide FCAS (NER 3.15.6A(a))."""

from collections import defaultdict
from collections.abc import Iterator

from apps.core.products import Service
from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.inputs import PricedInterval
from apps.settlements.rules.amounts.runs import Enabled
from apps.settlements.rules.amounts.series import INTERVALS_PER_HOUR, Floats, Key, Series, Step, written, zeros
from apps.settlements.rules.lines import Kind


def payments(interval: PricedInterval) -> Iterator[tuple[Enabled, Service, float]]:
    for unit in interval.run.enabled:
        prices = interval.prices[unit.region]
        for service, mw in unit.mw.items():
            yield unit, service, mw * prices[service] / INTERVALS_PER_HOUR


def amounts(day: Day) -> Iterator[Series]:
    paid: dict[tuple[str, str, Service], Floats] = defaultdict(zeros)
    for column, interval in day.intervals.items():
        for unit, service, dollars in payments(interval):
            paid[unit.participant, unit.region, service][column] += dollars
    for (participant, region, service), by_interval in paid.items():
        yield Series(Key(participant, Kind.FCAS_PAYMENT, region, service.value), by_interval)


def explain(day: Day, key: Key, column: int) -> Iterator[Step]:
    interval = day.intervals[column]
    for unit, service, dollars in payments(interval):
        if (unit.participant, unit.region, service) == (key.participant, key.region, key.detail):
            working = written("{} * {} / 12", unit.mw[service], interval.prices[unit.region][service])
            yield Step(unit.duid, "3.15.6A(a)", written("TA = EA * ASP / 12"), working, dollars)
