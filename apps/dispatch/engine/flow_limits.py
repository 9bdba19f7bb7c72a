"""How far each interconnector's flow could go with all else as dispatched, and what stops it."""

from typing import NamedTuple

from apps.dispatch.engine.inputs import DispatchInput, GenericConstraint, InterconnectorInput, LinkEnd, Sense
from apps.dispatch.engine.results import ConstraintResult

SAME_MW = 1e-4


class FlowLimit(NamedTuple):
    """`set_by` is a constraint, or None for the line's own rating."""

    mw: float
    set_by: str | None = None
    marginal_value: float = 0.0


def flow_limits(
    given: DispatchInput, flows_mw: dict[str, float], results: dict[str, ConstraintResult]
) -> dict[str, tuple[FlowLimit, FlowLimit]]:
    """The lowest and highest flow of each. Of equal limits, the one with the greatest marginal value is named."""
    lowest, highest = {}, {}
    for line in given.interconnectors:
        lowest[line.id], highest[line.id] = map(FlowLimit, _rating(line))
    for constraint in given.constraints:
        found = results[constraint.id]
        for name, factor in _factors(constraint).items():
            if not factor or name not in flows_mw:
                continue
            mw, value = flows_mw[name] + (found.rhs - found.lhs) / factor, abs(found.marginal_value)
            is_ceiling = (constraint.sense is Sense.AT_MOST) == (factor > 0)
            is_both = constraint.sense is Sense.EQUAL
            if (is_ceiling or is_both) and _outranks(highest[name].mw - mw, value, highest[name]):
                highest[name] = FlowLimit(mw, constraint.id, value)
            if (not is_ceiling or is_both) and _outranks(mw - lowest[name].mw, value, lowest[name]):
                lowest[name] = FlowLimit(mw, constraint.id, value)
    return {name: (lowest[name], highest[name]) for name in flows_mw}


def _factors(constraint: GenericConstraint) -> dict[str, float]:
    factors: dict[str, float] = {}
    for term in constraint.interconnector_terms:
        factors[term.subject] = factors.get(term.subject, 0.0) + term.factor
    return factors


def _outranks(tighter_by_mw: float, marginal_value: float, other: FlowLimit) -> bool:
    return tighter_by_mw > SAME_MW or (tighter_by_mw > -SAME_MW and marginal_value > other.marginal_value)


def _rating(line: InterconnectorInput) -> tuple[float, float]:
    """A market link goes no further than it has made available."""
    link = line.market_link
    if link is None:
        return line.min_mw, line.max_mw
    return max(line.min_mw, -_available_mw(link.from_end)), min(line.max_mw, _available_mw(link.to_end))


def _available_mw(end: LinkEnd) -> float:
    return 0.0 if end.offer is None else max(end.offer.max_avail_mw, 0.0)
