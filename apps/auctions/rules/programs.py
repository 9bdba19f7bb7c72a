"""The auction's two linear programs, in cents: one for quantities, and its dual for prices."""

from collections import defaultdict
from collections.abc import Sequence

import pulp

from apps.auctions.rules.orders import Bid, Offer

TOLERANCE = 1e-6


def best_quantities(bids: Sequence[Bid], offers: Sequence[Offer]) -> tuple[list[float], list[float]]:
    """Bought and sold for the greatest value (NER 3.18.3(b)(2)). Among equals, earlier bids get the most."""
    problem = pulp.LpProblem("quantities", pulp.LpMaximize)
    bought = [problem.add_variable(f"bid_{place}", 0, bid.units) for place, bid in enumerate(bids)]
    sold = [problem.add_variable(f"offer_{place}", 0, offer.units) for place, offer in enumerate(offers)]
    balances: dict[str, list[pulp.LpAffineExpression]] = defaultdict(list)
    value, priority = [], []
    for place, (bid, units) in enumerate(zip(bids, bought, strict=True)):
        value.append(_cents(bid) * units)
        priority.append((len(bids) - place) * len(bid.products) * units)
        for product in bid.products:
            balances[product].append(units)
    for offer, units in zip(offers, sold, strict=True):
        value.append(-_cents(offer) * units)
        balances[offer.product].append(-units)
    for terms in balances.values():
        problem.addConstraint(pulp.lpSum(terms) == 0)
    _maximise(problem, pulp.lpSum(value))
    for units in (*bought, *sold):
        if abs(units.dj) > TOLERANCE:  # moving it would lose value
            units.lowBound = units.upBound = round(units.value())
    _maximise(problem, pulp.lpSum(priority))
    return [units.value() for units in bought], [units.value() for units in sold]


def best_prices(
    bids: Sequence[Bid], offers: Sequence[Offer], bought: Sequence[float], sold: Sequence[float]
) -> dict[str, float]:
    """Of the prices at which everyone wants what they got, those with the greatest proceeds, and then the most even."""
    problem = pulp.LpProblem("prices", pulp.LpMaximize)
    products = sorted({offer.product for offer in offers})
    prices = {product: problem.add_variable(f"price_{place}") for place, product in enumerate(products)}
    limits, proceeds = [price >= 0 for price in prices.values()], []
    for bid, units in zip(bids, bought, strict=True):
        gain = _cents(bid) - pulp.lpSum(prices[product] for product in bid.products)
        limits += _content_with(gain, units, bid.units)
    for offer, units in zip(offers, sold, strict=True):
        limits += _content_with(prices[offer.product] - _cents(offer), units, offer.units)
        proceeds.append(units * prices[offer.product])
    for limit in limits:
        problem.addConstraint(limit)
    _maximise(problem, pulp.lpSum(proceeds))
    _hold_binding(limits)
    _even_out(problem, list(prices.values()), limits)
    return {product: price.value() for product, price in prices.items()}


def _content_with(gain: pulp.LpAffineExpression, units: float, most_units: int) -> list[pulp.LpConstraint]:
    """An order that trades does not lose by it, and one with units left over would not gain by more."""
    trades = [gain >= 0] if units > TOLERANCE else []
    left_over = [gain <= 0] if units < most_units - TOLERANCE else []
    return trades + left_over


def _even_out(problem: pulp.LpProblem, free: list[pulp.LpVariable], limits: list[pulp.LpConstraint]) -> None:
    """Raises the lowest price as far as it will go, then the next lowest. Each round settles at least one."""
    while free:
        lowest = problem.add_variable(f"lowest_of_{len(free)}")
        floors = [price - lowest >= 0 for price in free]
        for floor in floors:
            problem.addConstraint(floor)
        limits = limits + floors
        _maximise(problem, pulp.lpSum([lowest]))
        _hold_binding(limits)
        free = [price for price, floor in zip(free, floors, strict=True) if abs(floor.pi) <= TOLERANCE]


def _hold_binding(limits: Sequence[pulp.LpConstraint]) -> None:
    """Keeps later solves among the best answers to the last."""
    for limit in limits:
        if abs(limit.pi) > TOLERANCE:
            limit.sense = pulp.LpConstraintEQ


def _maximise(problem: pulp.LpProblem, objective: pulp.LpAffineExpression) -> None:
    problem.setObjective(objective)
    if problem.solve(pulp.HiGHS(msg=False)) != pulp.LpStatusOptimal:
        raise ArithmeticError(f"HiGHS found no optimum for the auction's {problem.name}.")


def _cents(order: Bid | Offer) -> int:
    return int(order.price * 100)
