"""The format of Bilateral Submissions (section 6.7) and STEM Submissions (section 6.6)."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal

from apps.core.errors import Problem
from apps.core.money import CENT
from apps.wem.rules.standing import ZERO, PriceLimits
from apps.wem.rules.stem.capability import KWH, Capability
from apps.wem.rules.submissions import BilateralRange, StemRange, Step

MOST_STEPS = 30
MOST_SALES = 100
LARGEST_MWH = Decimal(100_000)
LONGEST_QUOTED = 40


def sale_problems(place: str, submitted: BilateralRange, buyers: Collection[str]) -> Iterator[Problem]:
    if len(submitted.sales) > MOST_SALES:
        yield Problem(f"{place}.sales", f"Name at most {MOST_SALES} buyers.", "WEM 6.7.1")
        return
    seen = set()
    for index, sale in enumerate(submitted.sales):
        source, name = f"{place}.sales.{index}", sale.buyer[:LONGEST_QUOTED]
        if sale.buyer not in buyers:
            yield Problem(f"{source}.buyer", f'"{name}" has no facility in the WEM on that day.', "WEM 6.7.1")
        elif sale.buyer in seen:
            yield Problem(f"{source}.buyer", f"{name} is named twice.", "WEM 6.7.1")
        seen.add(sale.buyer)
        yield from _quantity_problems(f"{source}.mwh", sale.mwh, "WEM 6.7.2")


def curve_problems(place: str, curves: StemRange, limits: PriceLimits, dual_fuel: Collection[str]) -> Iterator[Problem]:
    yield from _step_problems(f"{place}.supply", curves.supply, limits, "WEM 6.6.4", "WEM 6.6.5")
    yield from _step_problems(f"{place}.demand", curves.demand, limits, "WEM 6.6.7", "WEM 6.6.8")
    if strange := [code for code in curves.on_liquid_fuel if code not in dual_fuel]:
        detail = f'"{strange[0][:LONGEST_QUOTED]}" is not one of your dual-fuel generators.'
        yield Problem(f"{place}.on_liquid_fuel", detail, "WEM 6.6.2A")


def capability_problems(
    place: str, curves: StemRange, day: Sequence[Capability], limits: PriceLimits
) -> Iterator[Problem]:
    """Each excess once, at the interval of the range that allows least. The curves must be well formed."""
    numbers = range(curves.first, curves.last + 1)
    dear = [step for step in curves.supply if step.price > limits.maximum]
    tests = [
        ("supply", "Supply", curves.supply, "your Maximum Supply Capability", [each.supply_mwh for each in day]),
        (
            "demand",
            "Demand",
            curves.demand,
            "your Maximum Consumption Capability",
            [each.consumption_mwh for each in day],
        ),
        (
            "supply",
            f"Supply priced above ${limits.maximum:,.2f}",
            dear,
            "what your generators on liquid fuel can give",
            [each.liquid_mwh(curves.on_liquid_fuel) if dear else ZERO for each in day],
        ),
    ]
    for field, subject, steps, bound, allowed in tests:
        total = sum(step.mwh for step in steps)
        least, number = min((allowed[number - 1], number) for number in numbers)
        if total > least:
            detail = f"{subject} totals {total:,.3f} MWh, more than {bound}: {least:,.3f} MWh in interval {number}."
            yield Problem(f"{place}.{field}", detail, "WEM 6.6.2A")


def _step_problems(
    place: str, steps: Sequence[Step], limits: PriceLimits, count_clause: str, clause: str
) -> Iterator[Problem]:
    if len(steps) > MOST_STEPS:
        yield Problem(place, f"A curve has at most {MOST_STEPS} steps.", count_clause)
        return
    seen: set[Decimal] = set()
    for index, step in enumerate(steps):
        if fault := _price_fault(step.price, limits, seen):
            yield Problem(f"{place}.{index}.price", fault, clause)
        else:
            seen.add(step.price)
        yield from _quantity_problems(f"{place}.{index}.mwh", step.mwh, clause)


def _price_fault(price: Decimal, limits: PriceLimits, seen: Collection[Decimal]) -> str:
    if not (price.is_finite() and limits.minimum <= price <= limits.alternative_maximum):
        return f"Give a price from {limits.minimum:,.2f} to {limits.alternative_maximum:,.2f} $/MWh."
    if price != price.quantize(CENT):
        return "Give the price in whole cents."
    return "Another step of this curve has the same price." if price in seen else ""


def _quantity_problems(source: str, mwh: Decimal, clause: str) -> Iterator[Problem]:
    if not (mwh.is_finite() and 0 <= mwh <= LARGEST_MWH):
        yield Problem(source, f"Give 0 to {LARGEST_MWH:,} MWh.", clause)
    elif mwh != mwh.quantize(KWH):
        yield Problem(source, "Give at most three decimal places.", clause)
