"""Applies the constraints that AEMO applied in each interval, or the standard FCAS requirements in their place."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime

from django.urls import reverse

from apps.core import alerts, market_time
from apps.core.errors import Invalid, Refused
from apps.core.market_time import INTERVAL
from apps.dispatch.models import ConstraintVersion, Invocation
from apps.dispatch.rules.equations.functions import Kind
from apps.dispatch.selectors.constraint_studies import known_names
from apps.dispatch.selectors.constraints import applying_at, held_by
from apps.dispatch.services import constraints, invocations, requirements
from apps.forecasting import services as forecasting
from apps.forecasting.rules.telemetry import Quantity, Reading, Source
from apps.operations.archives import selectors as archives
from apps.operations.archives.rules import constraints as archived
from apps.operations.archives.rules.assumptions import some_of
from apps.operations.archives.rules.history import editions, in_force
from apps.operations.archives.rules.records import Topic

SET = "AEMO"
REASON = "As AEMO applied them"


def apply(interval_end: datetime, *, is_first: bool) -> None:
    at = interval_end - INTERVAL
    day, period = market_time.trading_date_of(interval_end), str(market_time.period_of(interval_end))
    values = archives.contents(Topic.RIGHT_HAND_SIDES, day, [period]).get(period, {})
    defined = archives.subjects_of(Topic.CONSTRAINT, values) if values else set()
    values = {version: rhs for version, rhs in values.items() if version in defined}
    if is_first:
        with suppress(Refused):  # no unit offers FCAS, or the operator has added them already
            requirements.add_standard(invoke=not archives.subjects_of(Topic.REGION_TERMS, values), at=at, by=None)
    if values:
        points = [
            Reading(Source.POINT, archived.market_id(name), Quantity.VALUE, rhs, at) for name, rhs in values.items()
        ]
        forecasting.record_telemetry(points, at=at, by=None)
    _hold(_written(values, at) if values else set(), at)


def _written(values: dict[str, float], at: datetime) -> set[str]:
    """Writes each constraint that is new or has a new version, and gives the ids of all that can apply."""
    descriptions = dict(ConstraintVersion.objects.at(at).values_list("constraint", "description"))
    ids = {version: archived.market_id(version) for version in values}
    new = [name for name in values if not descriptions.get(ids[name], "").endswith(archived.edition_of(name))]
    left_out = set(_write({version: values[version] for version in new}, at)) if new else set()
    return set(ids.values()) - left_out


def _write(values: dict[str, float], at: datetime) -> Iterator[str]:
    """Gives the ids of those that could not be written."""
    names, refused = known_names(), {}
    records = {topic: archives.contents(topic, subjects=values) for topic in archived.TOPICS}
    units_at_point = defaultdict(list)
    for duid, history in editions(archives.contents(Topic.UNIT_SUMMARY)).items():
        if duid in names[Kind.UNIT]:
            units_at_point[in_force(history, at).get("CONNECTIONPOINTID", "")].append(duid)
    places = {*names[Kind.REGION], *names[Kind.INTERCONNECTOR]}
    for version, rhs in values.items():
        own = {topic: by_version.get(version, {}) for topic, by_version in records.items()}
        if (definition := archived.definition(version, own, rhs, units_at_point, places)) is None:
            yield archived.market_id(version)
            continue
        try:
            constraints.write(definition, names=names, at=at, by=None)
        except Invalid as invalid:
            refused[definition.id] = invalid.problems[0].detail
            yield definition.id
    if refused:
        message = f"AEMO's constraints {some_of(refused)} were left out. {refused[min(refused)]}"
        alerts.raise_alert("archived-constraints", message, at=at, link=reverse("constraints"))


def _hold(members: set[str], at: datetime) -> None:
    """Keeps the set to these members. If an operator has revoked it, it stays revoked."""
    if not members:
        for invocation in applying_at(at).filter(constraint_set=SET):
            invocations.revoke(invocation.pk, at=at, by=None)
        return
    held = {definition.id for definition in held_by(SET, at)}
    if members != held:
        constraints.write_set(SET, REASON, members, at=at, by=None)
    last = Invocation.objects.filter(constraint_set=SET).order_by("pk").last()
    if last is None or (last.valid_to_at and last.valid_to_at <= at and not _had_constraints(last.valid_to_at)):
        invocations.invoke(SET, reason=REASON, at=at, by=None)


def _had_constraints(start: datetime) -> bool:
    """If so, an invocation that ended then was ended by a person."""
    day, period = market_time.trading_date_of(start + INTERVAL), str(market_time.period_of(start + INTERVAL))
    return bool(archives.contents(Topic.RIGHT_HAND_SIDES, day, [period]))
