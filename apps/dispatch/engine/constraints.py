"""Generic constraints: network limits and FCAS requirements (NER 3.8.10, 3.8.11)."""

from collections.abc import Iterator

from apps.dispatch.engine.inputs import GenericConstraint
from apps.dispatch.engine.interconnectors import Interconnector
from apps.dispatch.engine.model import Label, Model, Pairs, Variable
from apps.dispatch.engine.regions import Region, total_of
from apps.dispatch.engine.units import Unit

CONSTRAINT = "constraint"


class ConstraintBuilder:
    """Turns terms into columns. A term that names something absent, or not enabled, counts as zero."""

    def __init__(
        self,
        model: Model,
        units: dict[str, Unit],
        interconnectors: dict[str, Interconnector],
        regions: dict[str, Region],
    ) -> None:
        self._model = model
        self._units = units
        self._interconnectors = interconnectors
        self._regions = regions

    def add(self, constraint: GenericConstraint) -> Pairs:
        """Add the constraint and return its left-hand side."""
        factors: dict[Variable, float] = {}
        for variable, factor in self._terms(constraint):
            factors[variable] = factors.get(variable, 0.0) + factor
        pairs = list(factors.items())
        label = Label(CONSTRAINT, constraint.id)
        self._model.limit(label, pairs, constraint.sense, constraint.rhs, max(constraint.violation_price, 0.0))
        return pairs

    def _terms(self, constraint: GenericConstraint) -> Iterator[tuple[Variable, float]]:
        for term in constraint.unit_terms:
            if unit := self._units.get(term.subject):
                for variable, _ in unit.pairs(term.service):
                    yield variable, term.factor
        for term in constraint.interconnector_terms:
            if interconnector := self._interconnectors.get(term.subject):
                yield interconnector.flow, term.factor
        for term in constraint.region_terms:
            if region := self._regions.get(term.subject):
                yield total_of(self._model, region, term.service), term.factor
