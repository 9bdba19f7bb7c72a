"""Two dispatch results side by side."""

from collections.abc import Iterator

from apps.core.frozen import Frozen
from apps.core.products import FCAS, Service
from apps.dispatch.engine.results import DispatchResult, Violation

SMALLEST_CHANGE = 0.005


class Difference(Frozen, frozen=True, omit_defaults=False):
    subject: str
    service: Service
    before: float
    after: float
    change: float


class Comparison(Frozen, frozen=True, omit_defaults=False):
    """Every energy price and flow; of the rest, only what changed, the largest change first."""

    energy_prices: tuple[Difference, ...]
    fcas_prices: tuple[Difference, ...]
    flows_mw: tuple[Difference, ...]
    targets_mw: tuple[Difference, ...]
    marginal_values: tuple[Difference, ...]
    violations_before: tuple[Violation, ...]
    violations_after: tuple[Violation, ...]


Values = dict[tuple[str, Service], float]


def compare(before: DispatchResult, after: DispatchResult) -> Comparison:
    return Comparison(
        energy_prices=tuple(_differences(_prices(before, (Service.ENERGY,)), _prices(after, (Service.ENERGY,)))),
        fcas_prices=_changes(_prices(before, FCAS), _prices(after, FCAS)),
        flows_mw=tuple(_differences(_flows(before), _flows(after))),
        targets_mw=_changes(_energy_targets(before), _energy_targets(after)),
        marginal_values=_changes(_marginal_values(before), _marginal_values(after)),
        violations_before=before.violations,
        violations_after=after.violations,
    )


def _prices(result: DispatchResult, services: tuple[Service, ...]) -> Values:
    return {(name, service): region.prices[service] for name, region in result.regions.items() for service in services}


def _flows(result: DispatchResult) -> Values:
    return {(name, Service.ENERGY): line.flow_mw for name, line in result.interconnectors.items()}


def _energy_targets(result: DispatchResult) -> Values:
    return {(duid, Service.ENERGY): unit.targets_mw[Service.ENERGY] for duid, unit in result.units.items()}


def _marginal_values(result: DispatchResult) -> Values:
    return {(name, Service.ENERGY): constraint.marginal_value for name, constraint in result.constraints.items()}


def _differences(before: Values, after: Values) -> Iterator[Difference]:
    for key in sorted(before.keys() | after.keys()):
        was, now = before.get(key, 0.0), after.get(key, 0.0)
        yield Difference(*key, before=was, after=now, change=round(now - was, 5) + 0.0)


def _changes(before: Values, after: Values) -> tuple[Difference, ...]:
    changed = [each for each in _differences(before, after) if abs(each.change) >= SMALLEST_CHANGE]
    return tuple(sorted(changed, key=lambda each: -abs(each.change)))
