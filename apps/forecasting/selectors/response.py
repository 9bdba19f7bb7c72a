"""Demand side participation (NER 3.7D)."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from django.db.models import QuerySet

from apps.core import market_settings
from apps.core.models import User
from apps.forecasting.models import ResponseReturn
from apps.forecasting.rules.outlook import ResponseStep
from apps.network import selectors as network
from apps.registration import selectors as registration

PUBLISHED_PRICES = (300, 500, 1000, 2500, 5000, 7500)


def returns_at(at: datetime) -> QuerySet[ResponseReturn]:
    return ResponseReturn.objects.filter(made_at__lte=at).exclude(withdrawn_at__lte=at).order_by("region", "id")


def returns_visible_to(user: User, at: datetime) -> QuerySet[ResponseReturn]:
    return returns_at(at).filter(participant__in=registration.visible_participant_ids(user))


def steps(at: datetime, bands: Sequence[float] | None = None) -> dict[str, tuple[ResponseStep, ...]]:
    """By region, cheapest first. With `bands`, each price is raised to the next of them, or else to the cap."""
    cap = float(market_settings.price_limits(at).cap)
    mw_by_price: dict[str, dict[float, float]] = {region: defaultdict(float) for region in network.region_ids()}
    for region, trigger, mw in returns_at(at).values_list("region", "price", "mw"):
        price = cap if trigger is None else float(trigger)
        if bands is not None:
            price = next((band for band in bands if band >= price), cap)
        mw_by_price[region][min(price, cap)] += mw
    return {
        region: tuple(ResponseStep(price, mw) for price, mw in sorted(totals.items()))
        for region, totals in mw_by_price.items()
    }


def published(at: datetime) -> list[dict[str, object]]:
    """Totals in broad bands, which show no participant's name or price (NER 3.7D(d))."""
    cap = float(market_settings.price_limits(at).cap)
    return [
        {"region": region, "price": step.price, "mw": step.mw, "for_reliability": step.price == cap}
        for region, its_steps in steps(at, PUBLISHED_PRICES).items()
        for step in its_steps
    ]
