"""The constraints that apply."""

from datetime import datetime

import msgspec

from apps.dispatch.engine.inputs import GenericConstraint, Sense, Term
from apps.dispatch.models import ConstraintVersion, Invocation


def invoked_at(at: datetime, price_cap: float) -> tuple[GenericConstraint, ...]:
    invoked = Invocation.objects.at(at).values("constraint_set__constraints")
    versions = ConstraintVersion.objects.at(at).filter(constraint__in=invoked).order_by("constraint")
    return tuple(
        GenericConstraint(
            id=version.constraint_id,
            sense=Sense(version.sense),
            rhs=version.rhs,
            violation_price=version.penalty_factor * price_cap,
            unit_terms=msgspec.convert(version.unit_terms, tuple[Term, ...]),
            interconnector_terms=msgspec.convert(version.interconnector_terms, tuple[Term, ...]),
            region_terms=msgspec.convert(version.region_terms, tuple[Term, ...]),
        )
        for version in versions
    )
