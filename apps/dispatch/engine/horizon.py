"""Consecutive periods of a forecast, solved one at a time (NER 3.8.20)."""

from collections.abc import Sequence

from apps.core.products import Service
from apps.dispatch.engine.applying import apply_changes
from apps.dispatch.engine.changes import Change
from apps.dispatch.engine.collector import collector_paused
from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.passes import Passes
from apps.dispatch.engine.report import tidy
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.shortcuts import Prices, Shortcuts
from apps.dispatch.engine.solve import Outcome, solve

GAP_PER_MWH = 0.05  # dollars, for each MWh of demand
# An FCAS band is left out if it costs more than this multiple of the last price, plus these dollars.
FCAS_PRICE_MULTIPLE = 2.0
FCAS_PRICE_ROOM = 5.0


class Horizon:
    """Give `solve` each period in turn. Use `dispatch` for a period that must equal dispatch.

    Every answer is physical. At negative prices its cost may be up to `GAP_PER_MWH` above the optimum, and
    `proven_optimal` means within that gap.
    """

    def __init__(self) -> None:
        self._latest: Outcome | None = None
        self._fcas_prices: Prices = {}

    @collector_paused()
    def solve(self, given: DispatchInput) -> DispatchResult:
        """The next period. Raises `DispatchFailed` if there is no optimum."""
        self._latest = None
        gap = GAP_PER_MWH * sum(abs(region.demand_mw) for region in given.regions)
        shortcuts = Shortcuts(gap, _with_room(self._fcas_prices), _units_with_fcas_terms(given))
        self._latest = solve(given, shortcuts=shortcuts)
        self._fcas_prices = self._latest.physical.marginal.regions
        return self._latest.result

    @collector_paused()
    def sensitivity(self, changes: Sequence[Change]) -> dict[str, float]:
        """Each region's energy price in the period just solved, had these changes been made.

        Raises `Invalid` for a change that cannot be made.
        """
        if self._latest is None:
            raise DispatchFailed("no period has been solved")
        changed = apply_changes(self._latest.physical.formulation.given, changes)
        like = self._latest.without_intervention.passes
        shortcuts = like.formulation.shortcuts
        prices = _duals(like.followed_to(changed.pricing_case or changed))
        if not (shortcuts.allow_for(prices) and _are_within_limits(changed, prices)):
            result = solve(changed, self._latest, shortcuts).result
            prices = {name: region.prices for name, region in result.regions.items()}
        return {name: tidy(each[Service.ENERGY]) for name, each in prices.items()}


def _with_room(prices: Prices) -> Prices:
    return {
        region: {
            service: FCAS_PRICE_MULTIPLE * max(price, 0.0) + FCAS_PRICE_ROOM
            for service, price in by_service.items()
            if service is not Service.ENERGY
        }
        for region, by_service in prices.items()
    }


def _units_with_fcas_terms(given: DispatchInput) -> frozenset[str]:
    """Their FCAS can be worth more than its regional price."""
    constraints = given.constraints + (given.pricing_case.constraints if given.pricing_case else ())
    return frozenset(
        term.subject for each in constraints for term in each.unit_terms if term.service is not Service.ENERGY
    )


def _duals(passes: Passes) -> Prices:
    return {
        name: {service: passes.optimum.dual(row) for service, row in region.price_rows.items()}
        for name, region in passes.formulation.regions.items()
    }


def _are_within_limits(given: DispatchInput, prices: Prices) -> bool:
    """Whether no cap, floor or rerun can apply."""
    return all(given.price_floor < price < given.price_cap for each in prices.values() for price in each.values())
