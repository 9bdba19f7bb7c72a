"""Reads generic constraints, with the right-hand sides that AEMO published for them."""

from apps.dispatch.engine.inputs import GenericConstraint, Term
from apps.dispatch.nemde import names
from apps.dispatch.nemde.elements import BadElement, Element, by_key, matching, number, one_of, text


def read_constraints(root: Element, inputs: Element, period: Element) -> tuple[GenericConstraint, ...]:
    """The constraints invoked for the period. This is the only use of the file's outputs in a dispatch."""
    defined = by_key(inputs.iterfind("GenericConstraintCollection/GenericConstraint"), "ConstraintID")
    invoked = by_key(period.iter("GenericConstraintPeriod"), "ConstraintID")
    solutions = by_key(root.iterfind("NemSpdOutputs/ConstraintSolution"), "ConstraintID")
    return tuple(
        _constraint(matching(each, "ConstraintID", defined, "GenericConstraint"), solutions.get(name))
        for name, each in invoked.items()
    )


def _constraint(constraint: Element, solution: Element | None) -> GenericConstraint:
    return GenericConstraint(
        id=text(constraint, "ConstraintID"),
        sense=one_of(constraint, "Type", names.SENSES),
        rhs=_published_rhs(constraint, solution),
        violation_price=number(constraint, "ViolationPrice"),
        unit_terms=_service_terms(constraint, "TraderFactor", "TraderID"),
        interconnector_terms=tuple(
            Term(text(factor, "InterconnectorID"), number(factor, "Factor"))
            for factor in constraint.iter("InterconnectorFactor")
        ),
        region_terms=_service_terms(constraint, "RegionFactor", "RegionID"),
    )


def _published_rhs(constraint: Element, solution: Element | None) -> float:
    """A constraint's own RHS attribute is only a default wherever it has terms to work the value out."""
    if solution is not None:
        return number(solution, "RHS")
    if constraint.find("RHSTermCollection/RHSTerm") is not None:
        raise BadElement(constraint, "the file has no <ConstraintSolution> to give its right-hand side")
    return number(constraint, "RHS")


def _service_terms(constraint: Element, tag: str, subject: str) -> tuple[Term, ...]:
    return tuple(
        Term(text(factor, subject), number(factor, "Factor"), one_of(factor, "TradeType", names.SERVICES))
        for factor in constraint.iter(tag)
    )
