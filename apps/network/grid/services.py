"""An operator's changes to the network. Unlike an import, none reaches back into the interval under way."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime

import msgspec
from django.db.models import Model

from apps.core import audit, market_time
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import User
from apps.core.periods import period_problems
from apps.core.transactions import one_at_a_time
from apps.network import selectors, services
from apps.network.losses import services as losses
from apps.network.models import ConnectionPoint, Interconnector, InterconnectorRating, Region
from apps.network.rules import ratings, years
from apps.network.rules.factors import PointKind
from apps.network.rules.losses import LossEquation
from apps.network.rules.ratings import Rating

IDENTIFIER = re.compile(r"[A-Z0-9][A-Z0-9_-]{0,19}")


@one_at_a_time()
def add_region(region_id: str, name: str, *, at: datetime, by: User | None) -> Region:
    """Dispatch needs its demand from the next interval."""
    _refuse_any(_id_problems(Region, region_id))
    return services.add_region(region_id.upper(), name, at=at, by=by)


@one_at_a_time()
def add_interconnector(
    line_id: str, name: str, from_region: str, to_region: str, regulated: bool, *, at: datetime, by: User | None
) -> Interconnector:
    problems = [*_id_problems(Interconnector, line_id), *_region_problems(from_region=from_region, to_region=to_region)]
    if from_region == to_region:
        problems.append(Problem("to_region", "An interconnector joins two different regions."))
    _refuse_any(problems)
    return services.add_interconnector(line_id.upper(), name, from_region, to_region, regulated=regulated, at=at, by=by)


@one_at_a_time()
def rate(
    line: Interconnector, rating: Rating, valid_from_at: datetime | None = None, *, at: datetime, by: User | None
) -> InterconnectorRating:
    """From the next interval unless a later time is given. It replaces a rating that was to start then."""
    earliest = market_time.interval_containing(at)
    valid_from_at = valid_from_at or earliest
    problems = period_problems(earliest, valid_from_at=valid_from_at)
    _refuse_any([*problems, *ratings.problems_with(rating, selectors.region_ids())])
    for replaced in line.ratings.filter(valid_from_at=valid_from_at):
        was = {"min_mw": replaced.min_mw, "max_mw": replaced.max_mw, "loss_equation": replaced.loss_equation}
        audit.record("interconnector.corrected", line, at=at, by=by, valid_from_at=valid_from_at, **was)
        replaced.delete()
    return services.rate_interconnector(
        line, rating.min_mw, rating.max_mw, rating.equation(), valid_from_at=valid_from_at, at=at, by=by
    )


def rating_of(version: InterconnectorRating) -> Rating:
    equation = msgspec.convert(version.loss_equation, LossEquation)
    return Rating(version.min_mw, version.max_mw, **msgspec.structs.asdict(equation))


@one_at_a_time()
def adopt_equation(
    line: Interconnector,
    year: int,
    constant: float,
    flow_factor: float,
    demand_factors: dict[str, float],
    *,
    at: datetime,
    by: User | None,
) -> None:
    """Gives every rating of a year that has not begun the equation, and keeps its limits (NER 3.6.1(d)(1))."""
    if years.has_begun(year, at):
        raise Invalid([Problem("year", f"{years.label(year)} has begun, so its equation stands.", "3.6.1(f)")])
    start_at = years.start_of(year)
    later = line.ratings.filter(valid_from_at__gt=start_at, valid_from_at__lt=years.start_of(year + 1))
    versions = [*line.ratings.at(start_at), *later]
    if not versions:
        raise Refused(f"{line} has no limits in {years.label(year)}. Rate it first.")
    for version in versions:
        rating = msgspec.structs.replace(
            rating_of(version), constant=constant, flow_factor=flow_factor, demand_factors=demand_factors
        )
        rate(line, rating, max(version.valid_from_at, start_at), at=at, by=by)


@one_at_a_time()
def add_point(
    point_id: str,
    name: str,
    region: str,
    kind: PointKind,
    assigned_to: str = "",
    members: Mapping[str, float] | None = None,
    *,
    at: datetime,
    by: User | None,
) -> ConnectionPoint:
    """A virtual node has its factors at once, from `members` and their energy. Any other awaits its own."""
    problems = [*_id_problems(ConnectionPoint, point_id), *_region_problems(region=region)]
    parents = ConnectionPoint.objects.filter(region=region).exclude(kind=PointKind.DISTRIBUTION)
    parent = parents.filter(id__iexact=assigned_to).first()
    if kind == PointKind.DISTRIBUTION and parent is None:
        problems.append(Problem("assigned_to", f"Name a transmission point or virtual node in {region}.", "3.6.3(c)"))
    if kind != PointKind.DISTRIBUTION and assigned_to:
        problems.append(Problem("assigned_to", "Only a distribution point is assigned to another."))
    _refuse_any(problems)
    point = services.add_connection_point(
        point_id.upper(), region, name=name, kind=kind, assigned_to=parent, at=at, by=by
    )
    if kind == PointKind.VIRTUAL or members:
        year = years.year_at(market_time.interval_containing(at))
        losses.set_members(point, year, members or {}, at=at, by=by)
    return point


def _id_problems(model: type[Model], identifier: str) -> Iterator[Problem]:
    if not IDENTIFIER.fullmatch(identifier.upper()):
        yield Problem("id", "Use up to 20 letters, digits, hyphens and underscores.")
    elif model._default_manager.filter(id__iexact=identifier).exists():
        yield Problem("id", f"{identifier.upper()} already exists.")


def _region_problems(**fields: str) -> Iterator[Problem]:
    known = selectors.region_ids()
    for field, region in fields.items():
        if region not in known:
            yield Problem(field, f'There is no region "{region}".')


def _refuse_any(problems: Iterable[Problem]) -> None:
    if found := list(problems):
        raise Invalid(found)
