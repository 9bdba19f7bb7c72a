"""Why a price or a target was what it was, and what if things had been different. Nothing here writes."""

from collections.abc import Sequence

from django.core.exceptions import PermissionDenied
from django.http import Http404

from apps.core import market_time
from apps.core.arithmetic import calculate
from apps.core.errors import Invalid, Problem
from apps.core.frozen import Frozen
from apps.core.products import Service
from apps.dispatch.engine.changes import Change
from apps.dispatch.engine.explanations import Reason, Setter
from apps.dispatch.engine.results import DispatchResult, UnitResult
from apps.dispatch.rules import studies
from apps.dispatch.rules.comparison import Comparison
from apps.dispatch.rules.stacks import Block, bid_stack
from apps.dispatch.selectors.cases import OpenCase

MAX_CHANGES = 20


class Binding(Frozen, frozen=True, omit_defaults=False):
    """`rhs` is withheld where it would reveal targets that are still confidential."""

    constraint: str
    marginal_value: float
    rhs: float | None
    violation_mw: float | None


class WhyPrice(Frozen, frozen=True, omit_defaults=False):
    """The setters' costs and `undisclosed_cost` add up to `marginal_price`."""

    region: str
    service: Service
    price: float
    marginal_price: float
    raw_price: float
    over_constrained: bool
    intervention: bool
    setters: tuple[Setter, ...]
    undisclosed_cost: float | None
    binding: tuple[Binding, ...]
    stack: tuple[Block, ...]


class WhyTarget(Frozen, frozen=True, omit_defaults=False):
    duid: str
    region: str
    initial_mw: float
    regional_price: float
    result: UnitResult
    reasons: tuple[Reason, ...]
    stack: tuple[Block, ...]


def why_price(case: OpenCase, region: str, service: Service) -> WhyPrice:
    regions = [each.id for each in case.given.regions]
    if region not in regions:
        raise Invalid([Problem("region", f"Choose from {', '.join(regions)}.")])
    explained, result = calculate(studies.explain_price, case.packed_input, region, service)
    setters = tuple(setter for setter in explained.setters if _shows_setter(case, setter))
    undisclosed_cost = round(explained.marginal_price - sum(setter.cost for setter in setters), 5)
    units = [unit for unit in case.given.units if unit.region == region and case.shows_unit(unit.duid)]
    return WhyPrice(
        region=region,
        service=service,
        price=explained.price,
        marginal_price=explained.marginal_price,
        raw_price=result.regions[region].raw_prices[service],
        over_constrained=bool(result.relaxed_constraints),
        intervention=result.pricing_run is not None,
        setters=setters,
        undisclosed_cost=undisclosed_cost if len(setters) < len(explained.setters) else None,
        binding=_binding(case, result.pricing_run or result),
        stack=tuple(bid_stack(units, service, result)),
    )


def why_target(case: OpenCase, duid: str) -> WhyTarget:
    unit = next((unit for unit in case.given.units if unit.duid == duid), None)
    if unit is None or not case.shows_unit(duid):
        raise Http404("There is no such unit that you may see.")
    explained, result = calculate(studies.explain_target, case.packed_input, duid)
    return WhyTarget(
        duid=duid,
        region=unit.region,
        initial_mw=unit.initial_mw,
        regional_price=result.regions[unit.region].prices[Service.ENERGY],
        result=result.units[duid],
        reasons=explained.reasons,
        stack=tuple(bid_stack([unit], Service.ENERGY, result)),
    )


def what_if(case: OpenCase, changes: Sequence[Change]) -> Comparison:
    """Changing demand step by step would trace out every bid, so a what-if waits until they are all visible."""
    if case.is_confidential:
        opens = market_time.show(case.public_from)
        raise PermissionDenied(f"This interval's bids are confidential until {opens} (NER 3.13.4(p)).")
    if len(changes) > MAX_CHANGES:
        raise Invalid([Problem("changes", f"Make at most {MAX_CHANGES} changes.")])
    return calculate(studies.what_if, case.packed_input, tuple(changes))


def _shows_setter(case: OpenCase, setter: Setter) -> bool:
    is_regional_shortfall = setter.violation and any(region.id == setter.subject for region in case.given.regions)
    return bool(is_regional_shortfall) or case.shows_unit(setter.subject)


def _binding(case: OpenCase, result: DispatchResult) -> tuple[Binding, ...]:
    binding = []
    for constraint in (case.given.pricing_case or case.given).constraints:
        outcome = result.constraints[constraint.id]
        if outcome.marginal_value and case.shows_constraint(constraint):
            sides = (outcome.rhs, outcome.violation_mw) if case.shows_sides_of(constraint) else (None, None)
            binding.append(Binding(constraint.id, outcome.marginal_value, *sides))
    return tuple(sorted(binding, key=lambda each: -abs(each.marginal_value)))
