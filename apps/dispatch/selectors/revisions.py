"""Prices that were revised after they were published."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet

from apps.core import market_time
from apps.dispatch.models import Price, PriceRevision

TOPIC = "price-revisions"


def revisions() -> QuerySet[PriceRevision]:
    """In the order of publication."""
    return PriceRevision.objects.select_related("price").order_by("pk")


def every_version() -> QuerySet[Price]:
    """All versions of each price that was ever revised, newest first."""
    revised = Price.objects.filter(revision__isnull=False).values("interval_end_at")
    versions = Price.objects.filter(interval_end_at__in=revised).exclude(version=1, is_current=True)
    return versions.select_related("run", "revision").order_by("-interval_end_at", "region_id", "-version")


def published_at(price: Price) -> datetime:
    return price.run.ran_at if price.version == 1 else price.revision.revised_at


def news_of(revision: PriceRevision) -> dict[str, Any]:
    """The message of /ws/price-revisions/."""
    price = revision.price
    return {
        "revision": revision.pk,
        "interval_end": market_time.in_market_time(price.interval_end_at),
        "region": price.region_id,
        "version": price.version,
        "revised_at": market_time.in_market_time(revision.revised_at),
        "reason": revision.reason,
        "prices": {service: float(value) for service, value in price.by_service.items()},
    }
