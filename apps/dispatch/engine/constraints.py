"""Generic constraints: network limits and FCAS requirements (NER 3.8.10, 3.8.11)."""

from apps.core.products import Service
from apps.dispatch.engine.inputs import GenericConstraint
from apps.dispatch.engine.interconnectors import Interconnector
from apps.dispatch.engine.limits import Label, Pairs, Variable
from apps.dispatch.engine.model import Model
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
        self._targets = {
            (duid, service): [variable for variable, _ in unit.pairs(service)]
            for duid, unit in units.items()
            for service in (Service.ENERGY, *unit.fcas)
        }
        self._interconnectors = interconnectors
        self._regions = regions

    def add(self, constraint: GenericConstraint) -> Pairs:
        """Add the constraint and return its left-hand side."""
        pairs = self._pairs(constraint)
        if len(dict(pairs)) < len(pairs):
            pairs = _merged(pairs)
        label = Label(CONSTRAINT, constraint.id)
        self._model.limit(label, pairs, constraint.sense, constraint.rhs, max(constraint.violation_price, 0.0))
        return pairs

    def _pairs(self, constraint: GenericConstraint) -> Pairs:
        pairs = [
            (variable, term.factor)
            for term in constraint.unit_terms
            for variable in self._targets.get((term.subject, term.service), ())
        ]
        for term in constraint.interconnector_terms:
            if interconnector := self._interconnectors.get(term.subject):
                pairs.append((interconnector.flow, term.factor))
        for term in constraint.region_terms:
            if region := self._regions.get(term.subject):
                pairs.append((total_of(self._model, region, term.service), term.factor))
        return pairs


def _merged(pairs: Pairs) -> Pairs:
    """The same sum, with each variable once."""
    factors: dict[Variable, float] = {}
    for variable, factor in pairs:
        factors[variable] = factors.get(variable, 0.0) + factor
    return list(factors.items())
