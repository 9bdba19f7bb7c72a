"""Stores the network as it is given, at any date. An operator's changes come through `grid` and `losses`."""

from datetime import datetime
from decimal import Decimal
from itertools import pairwise

import msgspec

from apps.core import audit, dated
from apps.core.errors import Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.network.models import ConnectionPoint, Interconnector, InterconnectorRating, LossFactor, Region
from apps.network.rules.factors import MAX_LOSS_FACTOR, MIN_LOSS_FACTOR, PointKind
from apps.network.rules.losses import LossEquation


@one_at_a_time()
def add_region(region_id: str, name: str, *, at: datetime, by: User | None) -> Region:
    audit.record("region.added", region_id, at=at, by=by)
    return Region.objects.create(id=region_id, name=name)


@one_at_a_time()
def add_interconnector(
    interconnector_id: str,
    name: str,
    from_region: str,
    to_region: str,
    *,
    regulated: bool = True,
    at: datetime,
    by: User | None,
) -> Interconnector:
    """It carries nothing until it has a rating."""
    audit.record("interconnector.added", interconnector_id, at=at, by=by)
    return Interconnector.objects.create(
        id=interconnector_id,
        name=name,
        from_region_id=from_region,
        to_region_id=to_region,
        regulated=regulated,
    )


@one_at_a_time()
def rate_interconnector(
    interconnector: Interconnector,
    min_mw: float,
    max_mw: float,
    losses: LossEquation,
    *,
    valid_from_at: datetime,
    at: datetime,
    by: User | None,
) -> InterconnectorRating:
    if not min_mw <= 0 <= max_mw:
        raise Refused(f"{interconnector}: the limits must lie either side of zero, not {min_mw:g} to {max_mw:g} MW.")
    if len(losses.points_mw) < 2 or any(low >= high for low, high in pairwise(losses.points_mw)):
        raise Refused(f"{interconnector}: the loss curve needs two or more points in rising order.")
    if not 0 <= losses.from_region_share <= 1:
        raise Refused(f"{interconnector}: the share of losses is 0 to 1, not {losses.from_region_share:g}.")
    audit.record("interconnector.rated", interconnector, at=at, by=by, min_mw=min_mw, max_mw=max_mw)
    return dated.add_version(
        InterconnectorRating,
        {"interconnector": interconnector},
        valid_from_at,
        min_mw=min_mw,
        max_mw=max_mw,
        loss_equation=msgspec.to_builtins(losses),
    )


@one_at_a_time()
def add_connection_point(
    point_id: str,
    region: str,
    *,
    name: str = "",
    kind: PointKind = PointKind.TRANSMISSION,
    assigned_to: ConnectionPoint | None = None,
    at: datetime,
    by: User | None,
) -> ConnectionPoint:
    audit.record("connection_point.added", point_id, at=at, by=by, region=region, kind=kind)
    return ConnectionPoint.objects.create(id=point_id, region_id=region, name=name, kind=kind, assigned_to=assigned_to)


@one_at_a_time()
def set_loss_factor(
    point: ConnectionPoint,
    generation: Decimal,
    *,
    load: Decimal | None = None,
    distribution: Decimal = Decimal(1),
    valid_from_at: datetime,
    at: datetime,
    by: User | None,
) -> LossFactor:
    """Give `load` only for a point with dual factors (NER 3.6.2(b)(2))."""
    factors = {
        "generation": generation,
        "load": generation if load is None else load,
        "distribution": distribution,
    }
    for name, factor in factors.items():
        if not MIN_LOSS_FACTOR <= factor <= MAX_LOSS_FACTOR:
            raise Refused(f"{point}: the {name} loss factor is {MIN_LOSS_FACTOR} to {MAX_LOSS_FACTOR}, not {factor}.")
    audit.record("loss_factor.set", point, at=at, by=by, valid_from_at=valid_from_at, **factors)
    return dated.add_version(LossFactor, {"connection_point": point}, valid_from_at, **factors)
