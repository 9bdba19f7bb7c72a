"""Builds a day's input by hand. Every point has the same energy in each priced interval."""

from datetime import date
from decimal import Decimal

import numpy as np

from apps.core.products import Service
from apps.metering.rules.energy import MeteredDay, MeteredPoint, Purpose
from apps.settlements.rules.amounts import inputs, settling
from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.inputs import DayInput, PricedInterval, Role, Terms
from apps.settlements.rules.amounts.runs import RunFacts

DAY = date(2025, 1, 2)


def point(who, region="A", *, takes=0, sends=0, role=Role.CUSTOMER, tlf=1, load_tlf=None, dlf=1, **standing):
    """`who` is a participant, or the purpose of a meter that has none."""
    purpose, participant = (who, None) if isinstance(who, Purpose) else (Purpose.MARKET, who)
    factors = {"generation_tlf": tlf, "load_tlf": load_tlf or tlf, "dlf": dlf}
    standing |= {name: Decimal(str(factor)) for name, factor in factors.items()}
    return {"purpose": purpose, "region": region, "participant": participant, **standing}, role, takes, sends


def generator(who, region="A", **facts):
    return point(who, region, role=Role.GENERATOR, **facts)


def interval(spot, fcas=None, period=1, **run):
    """`spot` is by region, and `fcas` by region and service."""
    prices = {
        region: dict.fromkeys(Service, 0.0) | {Service.ENERGY: float(price)} | (fcas or {}).get(region, {})
        for region, price in spot.items()
    }
    return PricedInterval(period, prices, RunFacts(**run))


def day_input(points, *intervals, **terms):
    metered = MeteredDay(
        DAY,
        tuple(MeteredPoint(f"NMI{row}", connection_point="CP", **each[0]) for row, each in enumerate(points)),
        np.array([each[2] * 1e6 for each in points]).reshape(-1, 1).repeat(288, axis=1),
        np.array([each[3] * 1e6 for each in points]).reshape(-1, 1).repeat(288, axis=1),
        np.zeros((len(points), 288), np.uint8),
    )
    return DayInput(metered, tuple(each[1] for each in points), intervals, Terms(**terms))


def outcome(given):
    return settling.outcome_of(Day(given))


def packed(given):
    return inputs.compress(inputs.encode(given))


def totals(lines, *kinds, by=lambda line: line.participant):
    found = {}
    for line in lines:
        if line.kind in kinds:
            found[by(line)] = found.get(by(line), 0) + line.amount
    return {key: float(amount) for key, amount in found.items()}
