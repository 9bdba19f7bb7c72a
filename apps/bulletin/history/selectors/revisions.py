"""Every version of the prices that were revised."""

from itertools import pairwise

from django.db.models import Q, QuerySet

from apps.bulletin.history.selectors.tables import Row
from apps.bulletin.rules.history.windows import Window
from apps.dispatch.models import Price, PriceRevision

MOST_VERSIONS_SHOWN = 200


def versions() -> QuerySet[Price]:
    """The newest interval first, and within it the newest version."""
    later_versions = Price.objects.filter(id__in=PriceRevision.objects.values("price"))
    in_revised_runs = Price.objects.filter(run__in=later_versions.values("run"))
    revised = in_revised_runs.filter(Q(is_current=False) | Q(version__gt=1))
    return revised.select_related("revision", "run").order_by("-interval_end_at", "region_id", "-version")


def described(region: str, window: Window) -> list[Row]:
    """Each version, with the prices in which it differs from the one before."""
    revised = Price.objects.filter(id__in=PriceRevision.objects.values("price")).values_list(
        "region", "interval_end_at"
    )
    ends = {end for name, end in revised if name == region and window.start < end <= window.end}
    within = versions().filter(region=region, interval_end_at__in=sorted(ends)[-MOST_VERSIONS_SHOWN:])
    prices: list[Price | None] = [*within[: MOST_VERSIONS_SHOWN + 1], None]
    rows = [{"price": price, "changes": _changes(price, older)} for price, older in pairwise(prices) if price]
    return rows[:MOST_VERSIONS_SHOWN]


def _changes(price: Price, older: Price | None) -> list[Row]:
    if older is None or price.version == 1:
        return []
    before = older.by_service
    return [
        {"service": service, "before": before[service], "after": after}
        for service, after in price.by_service.items()
        if after != before[service]
    ]
