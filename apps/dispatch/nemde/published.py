"""Reads AEMO's own answer. Dispatch sees none of it but the right-hand sides, and those only if asked to."""

from apps.core.frozen import Frozen
from apps.core.products import Service
from apps.dispatch.nemde import names
from apps.dispatch.nemde.elements import Element, by_key, flag, number


class Published(Frozen, frozen=True):
    """Whatever the file has of AEMO's result. Any part may be empty.

    In an intervention, `prices` and `pricing_rhs` are the pricing run's, and the rest the physical run's.
    """

    prices: dict[Service, dict[str, float]]
    energy_targets_mw: dict[str, float]
    flows_mw: dict[str, float]
    losses_mw: dict[str, float]
    rhs: dict[str, float] = {}
    pricing_rhs: dict[str, float] = {}
    over_constrained: bool = False


def read_published(root: Element, file_name: str) -> Published:
    regions, _ = _solutions(root, "Region")
    pricing_traders, traders = _solutions(root, "Trader")
    pricing_interconnectors, interconnectors = _solutions(root, "Interconnector")
    pricing_constraints, constraints = _solutions(root, "Constraint")
    pricing_rhs = _values(pricing_constraints, "RHS")
    return Published(
        prices={service: _values(regions, attribute) for service, attribute in names.SOLUTION_PRICES.items()},
        energy_targets_mw=_values(traders or pricing_traders, "EnergyTarget"),
        flows_mw=_values(interconnectors or pricing_interconnectors, "Flow"),
        losses_mw=_values(interconnectors or pricing_interconnectors, "Losses"),
        rhs=pricing_rhs | _values(constraints, "RHS"),
        pricing_rhs=pricing_rhs,
        over_constrained="_OCD" in file_name.rpartition("/")[2].upper(),
    )


def _solutions(root: Element, subject: str) -> tuple[dict[str, Element], dict[str, Element]]:
    """Those of the run that sets prices, and those of an intervention's physical run."""
    pricing: list[Element] = []
    physical: list[Element] = []
    for outputs in root.iterchildren("NemSpdOutputs"):
        for each in outputs.iter(f"{subject}Solution"):
            (physical if flag(each, "Intervention") else pricing).append(each)
    return by_key(pricing, f"{subject}ID"), by_key(physical, f"{subject}ID")


def _values(solutions: dict[str, Element], attribute: str) -> dict[str, float]:
    return {name: number(each, attribute) for name, each in solutions.items() if each.get(attribute)}
