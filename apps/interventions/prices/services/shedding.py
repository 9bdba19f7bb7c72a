"""Instructions to shed and restore load. While any is shed, the region's price is the cap (NER 3.9.2(e)(1))."""

from datetime import datetime

from django.urls import reverse

from apps.core import alerts, audit, market_time, notices
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.dispatch.pricing.models import PeriodKind, PricePeriod
from apps.interventions.prices.services import regions
from apps.registration.acting import checked_text

LEAST_MW, MOST_MW = 0.1, 50_000
CLAUSE = "3.9.2(e)(1)"


@one_at_a_time()
def shed_load(region: str, mw: float, reason: str, *, at: datetime, by: User | None) -> PricePeriod | None:
    """Sheds `mw` more, from the first interval that is not yet priced."""
    regions.begin(region, by)
    current = _current(region)
    already_mw = (current.shed_mw or 0.0) if current else 0.0
    _check_mw(mw, MOST_MW - already_mw)
    return _set_level(region, already_mw + mw, checked_text("reason", reason, regions.LONGEST_REASON), at, by)


@one_at_a_time()
def restore_load(region: str, mw: float | None = None, *, at: datetime, by: User | None) -> PricePeriod | None:
    """Restores `mw`, or all. Returns the period of what is still shed."""
    regions.begin(region, by)
    current = _current(region)
    if current is None or not current.shed_mw:
        raise Invalid([Problem("region", f"No load is shed in {region}.", CLAUSE)])
    if mw is not None:
        _check_mw(mw, current.shed_mw)
    return _set_level(region, 0.0 if mw is None else current.shed_mw - mw, current.reason, at, by)


def _current(region: str) -> PricePeriod | None:
    return PricePeriod.objects.filter(kind=PeriodKind.LOAD_SHEDDING, region=region, end_at=None).first()


def _check_mw(mw: float, most_mw: float) -> None:
    if not min(LEAST_MW, most_mw) <= mw <= most_mw:
        raise Invalid([Problem("mw", f"Give {LEAST_MW:g} to {most_mw:,g} MW.")])


def _set_level(region: str, mw: float, reason: str, at: datetime, by: User | None) -> PricePeriod | None:
    """Each level of shedding is a period of its own."""
    start_at, mw, kind = regions.unpriced_from(at), round(mw, 3), PeriodKind.LOAD_SHEDDING
    PricePeriod.objects.filter(kind=kind, region=region, end_at=None).update(end_at=start_at)
    audit.record("load_shedding.set", region, at=at, by=by, mw=mw, start_at=start_at)
    key, since, period = f"load-shedding-{region}", market_time.show(start_at), None
    if mw:
        period = PricePeriod.objects.create(kind=kind, region_id=region, start_at=start_at, shed_mw=mw, reason=reason)
        title = f"{mw:,g} MW of load shed in {region}"
        body = f"{reason}\n\nFrom {since}, dispatch pricing gives {region} the market price cap (NER {CLAUSE})."
        alerts.raise_alert(key, f"{title}. Restore it when supply allows.", at=at, link=reverse("price-desk"))
    else:
        title, body = f"All load restored in {region}", f"From {since}, load shedding no longer sets the price."
        alerts.withdraw(key, at=at)
    link = reverse("price-limits")
    notices.issue(notices.NoticeKind.POWER_SYSTEM, title, body, region=region, link=link, at=at, by=by)
    return period
