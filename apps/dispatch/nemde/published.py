"""Reads AEMO's own answer, to show beside ours. Dispatch never sees it."""

from apps.core.frozen import Frozen
from apps.core.products import Service
from apps.dispatch.nemde import names
from apps.dispatch.nemde.elements import Element, number, text


class Published(Frozen, frozen=True):
    """Whatever the file has of AEMO's result. Any part may be empty."""

    prices: dict[Service, dict[str, float]]
    energy_targets_mw: dict[str, float]
    flows_mw: dict[str, float]
    losses_mw: dict[str, float]


def read_published(root: Element) -> Published:
    return Published(
        prices={
            service: _values(root, "RegionSolution", "RegionID", attribute)
            for service, attribute in names.SOLUTION_PRICES.items()
        },
        energy_targets_mw=_values(root, "TraderSolution", "TraderID", "EnergyTarget"),
        flows_mw=_values(root, "InterconnectorSolution", "InterconnectorID", "Flow"),
        losses_mw=_values(root, "InterconnectorSolution", "InterconnectorID", "Losses"),
    )


def _values(root: Element, tag: str, key: str, attribute: str) -> dict[str, float]:
    solutions = root.iterfind(f"NemSpdOutputs/{tag}")
    return {text(each, key): number(each, attribute) for each in solutions if each.get(attribute)}
