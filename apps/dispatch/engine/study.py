"""A solved interval that can be asked why, and what if."""

from collections.abc import Sequence

from apps.core.errors import Invalid, Problem
from apps.core.products import Service
from apps.dispatch.engine.applying import apply_changes
from apps.dispatch.engine.changes import Change
from apps.dispatch.engine.collector import collector_paused
from apps.dispatch.engine.explanations import PriceExplanation, TargetExplanation
from apps.dispatch.engine.holds import target_reasons
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.setters import price_setters
from apps.dispatch.engine.solve import solve


class Study:
    """Solves once and keeps the solver. Each question works on a copy, so none affects another."""

    @collector_paused()
    def __init__(self, given: DispatchInput) -> None:
        self.given = given
        self._outcome = solve(given)
        self.result = self._outcome.result

    def explain_price(self, region: str, service: Service = Service.ENERGY) -> PriceExplanation:
        """From the run that set the price: an intervention's pricing run, or an over-constrained rerun."""
        if region not in self.result.regions:
            raise Invalid([Problem("region", f"there is no region {region[:60]} in this interval")])
        run = self._outcome.price_setting
        return PriceExplanation(
            region,
            service,
            price=self.result.regions[region].prices[service],
            marginal_price=run.result.regions[region].raw_prices[service],
            setters=price_setters(run, region, service),
        )

    def explain_target(self, duid: str) -> TargetExplanation:
        """What held the unit's energy target in the physical run."""
        if duid not in self.result.units:
            raise Invalid([Problem("duid", f"there is no unit {duid[:60]} in this interval")])
        target_mw = self.result.units[duid].targets_mw[Service.ENERGY]
        return TargetExplanation(duid, target_mw, target_reasons(self._outcome.physical, duid))

    @collector_paused()
    def what_if(self, changes: Sequence[Change]) -> DispatchResult:
        """The dispatch of the changed input. Raises `Invalid` for a change that cannot be made."""
        changed = apply_changes(self.given, changes)
        return self.result if changed == self.given else solve(changed, like=self._outcome).result
