"""Cases of a few one-hour periods, to work by hand."""

from datetime import timedelta

from apps.dispatch.rules.constraints import Definition
from apps.pasa.rules.adequacy.assessing import assess
from apps.pasa.rules.adequacy.case import Block, Case, Invoked, Line, Period, Plant, Region, Term, Way
from tests.markets import NOW, TODAY

HOUR = timedelta(hours=1)


def plant(duid, region, mw, periods=1, machine_mw=None, **more):
    return Plant(duid, region, mw if machine_mw is None else machine_mw, (mw,) * periods, **more)


def line(mw, periods=1, ends="AB", **forward):
    return Line(ends, *ends, Way((mw,) * periods, **forward), Way((mw,) * periods))


def limit(equation, periods=(0,), name="LIMIT", fallback=None, for_outage=False):
    return Invoked(Definition(name, "", equation, 30, fallback), periods, for_outage)


def case(demand_mw, *fleet, response_mw=0, blocks=None, **more):
    count = len(next(iter(demand_mw.values())))
    periods = tuple(Period(TODAY, NOW + n * HOUR, NOW + (n + 1) * HOUR, 1.0) for n in range(count))
    regions = tuple(Region(name, mw, response_mw, {"demand_poe50_mw": mw}) for name, mw in demand_mw.items())
    return Case(Term.SHORT, NOW, periods, blocks or (Block(0, count),), regions, fleet, **more)


def solved(*args, **kwargs):
    return assess(case(*args, **kwargs))[0]


def reserves(result):
    return {region: columns["reserve_mw"] for region, columns in result.regions.items()}
