"""The network as it stands at an instant."""

from collections.abc import Collection
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

import msgspec
from django.db.models import QuerySet

from apps.core.bulk import as_text
from apps.network.models import InterconnectorRating, LossFactor, Region
from apps.network.rules.losses import LossEquation, LossFactors, RatedInterconnector


def region_ids() -> list[str]:
    return list(Region.objects.values_list("id", flat=True))


def interconnectors_at(at: datetime) -> list[RatedInterconnector]:
    ratings = InterconnectorRating.objects.at(at).select_related("interconnector").order_by("interconnector")
    return [
        RatedInterconnector(
            id=rating.interconnector.id,
            name=rating.interconnector.name,
            from_region=rating.interconnector.from_region_id,
            to_region=rating.interconnector.to_region_id,
            regulated=rating.interconnector.regulated,
            min_mw=rating.min_mw,
            max_mw=rating.max_mw,
            losses=msgspec.convert(rating.loss_equation, LossEquation),
        )
        for rating in ratings
    ]


def ratings() -> QuerySet[InterconnectorRating]:
    """Every version, the latest of each interconnector first."""
    return InterconnectorRating.objects.order_by("interconnector", "-valid_from_at")


def loss_factors_at(at: datetime, points: Collection[str] | None = None) -> dict[str, LossFactors]:
    """By connection point."""
    factors = (as_text(name) for name in ("generation", "load", "distribution"))
    held = (
        LossFactor.objects.at(at) if points is None else LossFactor.objects.at(at).filter(connection_point__in=points)
    )
    rows = held.values_list("connection_point", *factors)
    return {point: _loss_factors(*written) for point, *written in rows}


@lru_cache(maxsize=8192)
def _loss_factors(generation: str, load: str, distribution: str) -> LossFactors:
    return LossFactors(Decimal(generation) * Decimal(distribution), Decimal(load) * Decimal(distribution))
