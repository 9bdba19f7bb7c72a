"""Markets small enough to work by hand. Bands are (price, MW); the cap is $10,000 and the floor -$1,000."""

from datetime import UTC, datetime

from apps.core.products import Direction, Service, UnitKind
from apps.dispatch.engine.inputs import (
    DispatchInput,
    EnergyOffer,
    FcasOffer,
    GenericConstraint,
    InterconnectorInput,
    LinkEnd,
    LossCurve,
    MarketLink,
    RegionInput,
    Sense,
    Term,
    UnitInput,
)
from apps.dispatch.engine.solve import dispatch

CAP = 10_000
FLOOR = -1_000
LOSSLESS = LossCurve((-1000, 1000), (0.0,), 0.5)
# Losses are 2 MW at 100 MW either way, and 12 MW at 200 MW. The from-region bears them all.
LOSSY = LossCurve((-200, -100, 0, 100, 200), (-0.1, -0.02, 0.02, 0.1), 1.0)


def offer(*bands, side=Direction.GEN, avail=None, up=1000, down=1000, fixed=None):
    prices, sizes = zip(*bands, strict=True)
    return EnergyOffer(side, prices, sizes, sum(sizes) if avail is None else avail, up, down, fixed)


def generator(duid, *bands, region="A", initial=0, avail=None, up=1000, down=1000, fixed=None, **more):
    energy = (offer(*bands, avail=avail, up=up, down=down, fixed=fixed),) if bands else ()
    return UnitInput(duid, region, UnitKind.GENERATOR, initial, energy, **more)


def load(duid, *bands, region="A", initial=0, **more):
    return UnitInput(duid, region, UnitKind.LOAD, initial, (offer(*bands, side=Direction.LOAD),), **more)


def battery(sell, buy, initial=0, sell_rate=1000, buy_rate=1000, **more):
    energy = (
        offer(sell, up=sell_rate, down=sell_rate),
        offer(buy, side=Direction.LOAD, up=buy_rate, down=buy_rate),
    )
    return UnitInput("BATTERY", "A", UnitKind.BIDIRECTIONAL, initial, energy, **more)


def fcas(service, price, mw, trapezium=(0, 0, 0, 0), side=Direction.GEN, avail=None):
    return FcasOffer(service, side, (price,), (mw,), mw if avail is None else avail, *trapezium)


def line(start="A", end="B", losses=LOSSLESS, limit=200, initial=0, link=None, name=None):
    return InterconnectorInput(name or f"{start}-{end}", start, end, initial, -limit, limit, losses, link)


def market_link(into_a, into_b, factor_b=1.0):
    return MarketLink(LinkEnd(into_a), LinkEnd(into_b, factor_b, factor_b))


def requirement(service, mw, regions="A", name=None):
    terms = tuple(Term(region, 1, service) for region in regions)
    return GenericConstraint(name or f"{service} {regions}", Sense.AT_LEAST, mw, 8 * CAP, region_terms=terms)


def limit(factors, rhs, sense=Sense.AT_MOST, penalty=30, name="LIMIT"):
    terms = tuple(Term(duid, factor) for duid, factor in factors.items())
    return GenericConstraint(name, sense, rhs, penalty * CAP, unit_terms=terms)


def market(demand, *units, lines=(), constraints=()):
    """`demand` is region A's MW, or a dict by region."""
    demands = demand if isinstance(demand, dict) else {"A": demand}
    regions = tuple(RegionInput(name, mw) for name, mw in demands.items())
    moment = datetime(2025, 1, 2, tzinfo=UTC)
    return DispatchInput(moment, CAP, FLOOR, regions, units, tuple(lines), tuple(constraints))


def run(demand, *units, **more):
    return dispatch(market(demand, *units, **more))


def targets(result, service=Service.ENERGY):
    return {duid: unit.targets_mw[service] for duid, unit in result.units.items() if service in unit.targets_mw}


def price(result, region="A", service=Service.ENERGY):
    return result.regions[region].prices[service]


def raw_price(result, region="A", service=Service.ENERGY):
    return result.regions[region].raw_prices[service]


def broken(result):
    return {(violation.kind, violation.subject): violation.mw for violation in result.violations}
