"""A stored interval or an uploaded case file, as one visitor may see it."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from django.http import Http404
from django.shortcuts import get_object_or_404

from apps.core import market_time
from apps.core.access import Visitor
from apps.core.converters import IntervalConverter
from apps.core.frozen import unpack
from apps.dispatch.engine.inputs import DispatchInput, GenericConstraint
from apps.dispatch.models import DispatchRun, RunStatus, UploadedCase
from apps.registration import disclosure


@dataclass
class OpenCase:
    """`owners` gives the participant of each unit. `disclosed` is whose units the visitor may see; None is all."""

    key: str
    packed_input: bytes
    file_name: str | None = None
    run: DispatchRun | None = None
    owners: dict[str, str] = field(default_factory=dict)
    disclosed: set[str] | None = None

    @cached_property
    def given(self) -> DispatchInput:
        return unpack(self.packed_input, DispatchInput)

    @property
    def is_confidential(self) -> bool:
        return self.disclosed is not None

    @property
    def public_from(self) -> datetime:
        return disclosure.public_from(market_time.trading_date_of(self.given.interval_end))

    def shows_unit(self, duid: str) -> bool:
        return self.disclosed is None or self.owners.get(duid) in self.disclosed

    def shows_constraint(self, constraint: GenericConstraint) -> bool:
        """One that bears on a single participant's plant would give away its bids or its targets."""
        owners = {self.owners.get(term.subject) for term in constraint.unit_terms}
        is_shared = constraint.interconnector_terms or constraint.region_terms or len(owners) > 1
        return bool(is_shared) or self.shows_sides_of(constraint)

    def shows_sides_of(self, constraint: GenericConstraint) -> bool:
        return all(self.shows_unit(term.subject) for term in constraint.unit_terms)


def key_of(interval_end: datetime) -> str:
    return IntervalConverter().to_url(interval_end)


def open_case(key: str, visitor: Visitor, at: datetime) -> OpenCase:
    """`key` is an interval's end as in addresses, or an upload's. A failed run opens as the one whose values it has."""
    try:
        interval_end = IntervalConverter().to_python(key)
    except ValueError:
        upload = get_object_or_404(UploadedCase, key=key)
        return OpenCase(key, bytes(upload.packed_input), file_name=upload.name)
    run = get_object_or_404(DispatchRun, interval_end_at=interval_end)
    solved = run.carried_from or run
    if solved.status != RunStatus.SOLVED:
        raise Http404("That interval has no prices.")
    return OpenCase(
        key,
        bytes(solved.record.packed_input or b""),
        run=run,
        owners=dict(solved.units.values_list("unit", "participant")),
        disclosed=disclosure.participants_disclosed(visitor, market_time.trading_date_of(interval_end), at),
    )
