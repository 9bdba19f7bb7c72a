"""Turns the problem for one market into the problem for a similar one, which is far quicker than starting again.

Whatever changed is retired and added afresh, by the same code that first added it.
"""

import dataclasses
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from apps.dispatch.engine.constraints import CONSTRAINT, ConstraintBuilder
from apps.dispatch.engine.formulation import Formulation, add_whole_unit
from apps.dispatch.engine.inputs import DispatchInput, GenericConstraint, InterconnectorInput, RegionInput, UnitInput
from apps.dispatch.engine.interconnectors import FLOW_LIMIT, add_flow_limits
from apps.dispatch.engine.limits import Label
from apps.dispatch.engine.losses import Segments
from apps.dispatch.engine.model import Model
from apps.dispatch.engine.regions import add_balance, add_provision

T = TypeVar("T")
SUBJECT = attrgetter("subject")


class Amendment(NamedTuple):
    """The parts of the new input that must be added afresh."""

    given: DispatchInput
    regions: list[RegionInput]
    units: list[UnitInput]
    interconnectors: list[InterconnectorInput]
    constraints: list[GenericConstraint]


def find_amendment(formulation: Formulation, given: DispatchInput) -> Amendment | None:
    """What differs, or None if the markets differ in shape, so that the problem must be built again."""
    old = formulation.given
    if _shape(old) != _shape(given):
        return None
    units = _changed(old.units, given.units)
    lines = _changed(old.interconnectors, given.interconnectors)
    duids, homes = {unit.duid for unit in units}, {unit.region for unit in units}
    # A unit's rows and columns are found by its name, so nothing else may share it.
    if duids & {*formulation.regions, *formulation.interconnectors, *formulation.left_hand_sides}:
        return None
    if not all(_keeps_its_curve(formulation, line) for line in lines):
        return None
    regions = [new for was, new in zip(old.regions, given.regions, strict=True) if was != new or new.id in homes]
    constraints = [
        new
        for was, new in zip(old.constraints, given.constraints, strict=True)
        if was != new or (duids and not duids.isdisjoint(map(SUBJECT, new.unit_terms)))
    ]
    return Amendment(given, regions, units, lines, constraints)


def amend(formulation: Formulation, model: Model, amendment: Amendment) -> Formulation:
    """Make the amendment in `model`, a fork of the formulation's own."""
    given = amendment.given
    _retire(model, amendment)
    units = formulation.units | {
        unit.duid: add_whole_unit(model, unit, given.interval_minutes, formulation.shortcuts)
        for unit in amendment.units
    }
    lines = dict(formulation.interconnectors)
    for line in amendment.interconnectors:
        lines[line.id] = lines[line.id]._replace(given=line)
        add_flow_limits(model, line, lines[line.id].flow, lines[line.id].choice)
    regions = {
        name: dataclasses.replace(region, price_rows=dict(region.price_rows), totals=dict(region.totals))
        for name, region in formulation.regions.items()
    }
    for changed in amendment.regions:
        region = regions[changed.id]
        region.given = changed
        region.units = [units[unit.given.duid] for unit in region.units]
        add_balance(model, region)
        for service in region.totals:
            add_provision(model, region, service)
    builder = ConstraintBuilder(model, units, lines, regions)
    left_hand_sides = formulation.left_hand_sides | {each.id: builder.add(each) for each in amendment.constraints}
    return Formulation(given, model, regions, units, lines, left_hand_sides, formulation.shortcuts)


def _retire(model: Model, amendment: Amendment) -> None:
    duids = {unit.duid for unit in amendment.units}
    stale = {(FLOW_LIMIT, line.id) for line in amendment.interconnectors}
    stale |= {(CONSTRAINT, constraint.id) for constraint in amendment.constraints}

    def is_stale(label: Label) -> bool:
        return label.subject in duids or (label.kind, label.subject) in stale

    if duids or stale:
        model.retire(duids | {subject for _, subject in stale}, is_stale)


def _shape(given: DispatchInput) -> tuple[object, ...]:
    """Everything that an amendment cannot change."""
    return (
        replace(given, regions=(), units=(), interconnectors=(), constraints=(), pricing_case=None),
        [region.id for region in given.regions],
        [(unit.duid, unit.region) for unit in given.units],
        [replace(line, min_mw=0.0, max_mw=0.0) for line in given.interconnectors],
        [constraint.id for constraint in given.constraints],
    )


def _changed(old: Sequence[T], new: Sequence[T]) -> list[T]:
    return [after for before, after in zip(old, new, strict=True) if before != after]


def _keeps_its_curve(formulation: Formulation, line: InterconnectorInput) -> bool:
    """A loss curve is carried on as far as the flow limits, so new limits can change it."""
    old_mw = formulation.interconnectors[line.id].choice.segments.flows_mw
    new_mw = Segments(line.losses, line.initial_mw, line.min_mw, line.max_mw).flows_mw
    return (old_mw[0], old_mw[-1]) == (new_mw[0], new_mw[-1])
