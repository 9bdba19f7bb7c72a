"""Loss factors as the registers show them, and as a change starts from them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal

from django.db.models import QuerySet

from apps.core import market_time
from apps.core.frozen import Frozen, Labelled
from apps.network.models import ConnectionPoint, LossFactor, NodeMembers
from apps.network.rules import years
from apps.network.rules.factors import Factors, Point, PointKind, Version


class Standing(Labelled):
    """Whether a point's factor was determined for a year. One that was not keeps its last."""

    DETERMINED = "determined"
    CARRIED_FORWARD = "carried_forward"
    MISSING = "missing"


class RegisterRow(Frozen, frozen=True):
    connection_point: str
    name: str
    region: str
    kind: PointKind
    assigned_to: str | None
    standing: Standing
    generation: Decimal | None = None
    load: Decimal | None = None
    distribution: Decimal | None = None
    valid_from_at: datetime | None = None

    @property
    def is_dual(self) -> bool:
        return self.generation != self.load


def connection_points() -> QuerySet[ConnectionPoint]:
    return ConnectionPoint.objects.order_by("id")


def versions() -> QuerySet[LossFactor]:
    return LossFactor.objects.order_by("connection_point", "-valid_from_at")


def register(points: Iterable[ConnectionPoint], year: int) -> list[RegisterRow]:
    """Each point's last factors of a year."""
    start_at, end_at = years.start_of(year), years.start_of(year + 1)
    factors = {each.connection_point_id: each for each in LossFactor.objects.at(end_at - timedelta(seconds=1))}
    of_year = LossFactor.objects.filter(valid_from_at__gte=start_at, valid_from_at__lt=end_at)
    own = of_year.exclude(inherited=True, connection_point__kind=PointKind.DISTRIBUTION)
    determined = set(own.values_list("connection_point", flat=True))
    return [_row(point, factors.get(point.id), point.id in determined) for point in points]


def _row(point: ConnectionPoint, factor: LossFactor | None, is_determined: bool) -> RegisterRow:
    about = (point.id, point.name, point.region_id, PointKind(point.kind), point.assigned_to_id)
    if factor is None:
        return RegisterRow(*about, Standing.MISSING)
    standing = Standing.DETERMINED if is_determined else Standing.CARRIED_FORWARD
    return RegisterRow(*about, standing, factor.generation, factor.load, factor.distribution, factor.valid_from_at)


def carried_forward(year: int) -> list[str]:
    """The points that keep an earlier year's factors."""
    rows = register(connection_points(), year)
    return [row.connection_point for row in rows if row.standing == Standing.CARRIED_FORWARD]


def years_on_offer(at: datetime) -> range:
    """From the first year with a factor to the one after next."""
    starts = LossFactor.objects.order_by("valid_from_at").values_list("valid_from_at", flat=True)
    first, last = years.year_at(min(starts.first() or at, at)), years.year_at(starts.last() or at)
    return range(first, max(years.year_at(at) + 2, last) + 1)


def year_to_enter(at: datetime) -> int:
    """Next year, unless a point still has no factor at all."""
    lacking = ConnectionPoint.objects.filter(loss_factors=None).exists()
    return years.year_at(market_time.interval_containing(at)) + (0 if lacking else 1)


def points_from(at: datetime) -> list[Point]:
    """Every point, with what a change from `at` needs of its history."""
    held: dict[str, dict[datetime, Version]] = defaultdict(dict)
    ended = LossFactor.objects.filter(valid_to_at__lte=at).exclude(connection_point__kind=PointKind.DISTRIBUTION)
    for each in LossFactor.objects.exclude(pk__in=ended):
        factors = Factors(each.generation, each.load, each.distribution)
        held[each.connection_point_id][each.valid_from_at] = Version(factors, each.inherited)
    weights_mwh: dict[str, dict[datetime, dict[str, float]]] = defaultdict(dict)
    for members in NodeMembers.objects.all():
        weights_mwh[members.node_id][members.valid_from_at] = members.weights_mwh
    return [
        Point(point.id, PointKind(point.kind), point.assigned_to_id, held[point.id], weights_mwh[point.id])
        for point in connection_points()
    ]
