"""Reads generic constraints: which of them each run has, and their left-hand sides."""

from math import hypot

from apps.core.products import Direction, Service, UnitKind
from apps.dispatch.engine.inputs import DispatchInput, GenericConstraint, Term
from apps.dispatch.nemde import names
from apps.dispatch.nemde.elements import LARGEST_NUMBER, BadElement, Element, by_key, flag, number, one_of, text


def invoked_constraints(inputs: Element, period: Element, pricing_run: bool) -> dict[str, Element]:
    """A run's <GenericConstraint> elements. Those that carry out an intervention are not in the pricing run."""
    versions: dict[str, list[Element]] = {}
    for constraint in inputs.iterfind("GenericConstraintCollection/GenericConstraint"):
        versions.setdefault(text(constraint, "ConstraintID"), []).append(constraint)
    ordinary: list[Element] = []
    intervening: list[Element] = []
    for each in period.iter("GenericConstraintPeriod"):
        (intervening if flag(each, "Intervention") else ordinary).append(each)
    invoked = by_key(ordinary, "ConstraintID")
    if not pricing_run:
        invoked |= by_key(intervening, "ConstraintID")
    return {name: _version_invoked(each, versions.get(name, [])) for name, each in invoked.items()}


def published_rhs(constraints: dict[str, Element], published: dict[str, float]) -> dict[str, float]:
    """A constraint's own RHS attribute is only a default wherever it has terms to work the value out."""
    values = {}
    for name, constraint in constraints.items():
        if name in published:
            values[name] = published[name]
        elif constraint.find("RHSTermCollection/RHSTerm") is None:
            values[name] = number(constraint, "RHS")
        else:
            cause = "the file has no <ConstraintSolution> to give its right-hand side; try --rhs computed"
            raise BadElement(constraint, cause)
    return values


def read_constraints(
    market: DispatchInput, constraints: dict[str, Element], rhs: dict[str, float]
) -> tuple[GenericConstraint, ...]:
    two_sided = {unit.duid for unit in market.units if unit.kind is UnitKind.BIDIRECTIONAL}
    return tuple(_constraint(name, each, rhs[name], two_sided) for name, each in constraints.items())


def _version_invoked(invocation: Element, versions: list[Element]) -> Element:
    if len(versions) == 1:
        return versions[0]
    name = text(invocation, "ConstraintID")
    wanted = [each for each in versions if each.get("Version") == invocation.get("Version")]
    if not wanted:
        version = f" and Version {invocation.get('Version')}" if versions else ""
        raise BadElement(invocation, f"there is no <GenericConstraint> with ConstraintID {name}{version}")
    return by_key(wanted, "ConstraintID")[name]


def _constraint(name: str, constraint: Element, rhs: float, two_sided: set[str]) -> GenericConstraint:
    trader_factors = list(constraint.iter("TraderFactor"))
    unit_terms = _service_terms(trader_factors, "TraderID")
    if two_sided and any(term.subject in two_sided for term in unit_terms):
        unit_terms = _on_net_output(trader_factors, unit_terms, two_sided)
    return GenericConstraint(
        id=name,
        sense=one_of(constraint, "Type", names.SENSES),
        rhs=rhs,
        violation_price=number(constraint, "ViolationPrice"),
        unit_terms=unit_terms,
        interconnector_terms=tuple(
            Term(text(factor, "InterconnectorID"), number(factor, "Factor"))
            for factor in constraint.iter("InterconnectorFactor")
        ),
        region_terms=_service_terms(list(constraint.iter("RegionFactor")), "RegionID"),
    )


def _service_terms(factors: list[Element], subject: str) -> tuple[Term, ...]:
    """There are thousands, so they are checked together, and one at a time only if something is amiss."""
    key = subject.encode()
    try:
        terms = [
            Term(each.get(key, "").strip(), float(each.get(b"Factor", "")), names.SERVICES[each.get(b"TradeType", "")])
            for each in factors
        ]
        if all(term.subject for term in terms) and hypot(*[term.factor for term in terms]) < LARGEST_NUMBER:
            return tuple(terms)
    except (ValueError, KeyError):
        pass
    return tuple(
        Term(text(each, subject), number(each, "Factor"), one_of(each, "TradeType", names.SERVICES)) for each in factors
    )


def _on_net_output(factors: list[Element], terms: tuple[Term, ...], two_sided: set[str]) -> tuple[Term, ...]:
    """A bi-directional unit has one target per service, so factors given for its two sides must agree."""
    kept = []
    sided: dict[tuple[str, Service], dict[Direction, tuple[Element, float]]] = {}
    for element, term in zip(factors, terms, strict=True):
        side = names.ENERGY_DIRECTIONS.get(text(element, "TradeType").upper(), Direction.BIDIRECTIONAL)
        if element.get("Direction"):
            side = one_of(element, "Direction", names.DIRECTIONS)
        if term.subject not in two_sided or side is Direction.BIDIRECTIONAL:
            kept.append(term)
        else:
            sided.setdefault((term.subject, term.service), {})[side] = (element, term.factor)
    for (duid, service), sides in sided.items():
        (element, factor), *others = (sides[side] for side in sorted(sides))
        if not others or abs(others[0][1]) != abs(factor):
            raise BadElement(element, "a bi-directional unit's two sides need factors of the same size")
        kept.append(Term(duid, factor, service))
    return tuple(kept)
