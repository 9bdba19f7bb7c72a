"""Administered price periods start and end by the cumulative price alone (NER 3.14.2(b), (c))."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from django.urls import reverse

from apps.core import alerts, audit, market_time, notices
from apps.core.market_time import INTERVAL
from apps.core.products import FCAS, Service
from apps.dispatch.pricing.models import PeriodKind, PricePeriod
from apps.dispatch.rules.pricing.trails import Prices

TRIGGERS = {PeriodKind.ADMINISTERED: (Service.ENERGY,), PeriodKind.ADMINISTERED_FCAS: FCAS}
EFFECTS: dict[str, str] = {
    PeriodKind.ADMINISTERED: "Energy prices are held within ±${cap:,.0f}/MWh, and FCAS prices to ${cap:,.0f}.",
    PeriodKind.ADMINISTERED_FCAS: "All FCAS prices are held to ${cap:,.0f}/MWh.",
}


def keep_periods(
    interval_end: datetime,
    periods: list[PricePeriod],
    sums: Mapping[str, Prices],
    settings: Mapping[str, Decimal],
    at: datetime,
) -> list[PricePeriod]:
    """Tests the `sums` of the 2,016 intervals before this one, and returns the periods that then apply to it."""
    threshold, cap = settings.get("cumulative_price_threshold"), settings.get("administered_price_cap")
    if threshold is None or cap is None:
        return periods
    start_at, kept = interval_end - INTERVAL, {(period.kind, period.region_id): period for period in periods}
    for region, totals in sums.items():
        for kind, services in TRIGGERS.items():
            period, highest = kept.get((kind, region)), max(services, key=totals.__getitem__)
            is_over = totals[highest] > threshold
            if period is None and is_over:
                reason = f"{highest.label} prices summed to ${totals[highest]:,.2f}, over ${threshold:,.0f}."
                kept[kind, region] = _start(kind, region, reason, cap, start_at, at)
            elif period and period.holds_until_at and period.holds_until_at <= start_at:
                if is_over:
                    _continue(period, start_at, at)
                else:
                    _end(kept.pop((kind, region)), at)
    return list(kept.values())


def _start(kind: str, region: str, reason: str, cap: Decimal, start_at: datetime, at: datetime) -> PricePeriod:
    period = PricePeriod.objects.create(
        kind=kind, region_id=region, start_at=start_at, reason=reason, holds_until_at=_day_end(start_at)
    )
    body = f"{reason} {EFFECTS[kind].format(cap=cap)} {_term(start_at)}"
    title = _announce(period, "start", body, at)
    alerts.raise_alert(_alert_key(period), f"{title}. {reason}", at=at, link=reverse("price-limits"))
    return period


def _continue(period: PricePeriod, start_at: datetime, at: datetime) -> None:
    period.holds_until_at = _day_end(start_at)
    period.save(update_fields=["holds_until_at"])
    _announce(period, "continue", f"The cumulative price is still over the threshold. {_term(start_at)}", at)


def _end(period: PricePeriod, at: datetime) -> None:
    period.end_at = period.holds_until_at
    period.save(update_fields=["end_at"])
    _announce(period, "end", "The trading day is over, and the cumulative price no longer exceeds the threshold.", at)
    alerts.withdraw(_alert_key(period), at=at)


def _announce(period: PricePeriod, verb: str, body: str, at: datetime) -> str:
    title, region = f"{period.get_kind_display()} {verb} in {period.region_id}", period.region_id
    audit.record(f"administered_period.{verb}", region, at=at, by=None, kind=period.kind)
    link = reverse("price-limits")
    notices.issue(notices.NoticeKind.PRICES, title, f"{body} (NER 3.14.2)", region=region, link=link, at=at, by=None)
    return title


def _term(start_at: datetime) -> str:
    return f"This holds from {market_time.show(start_at)} until at least {market_time.show(_day_end(start_at))}."


def _day_end(at: datetime) -> datetime:
    return market_time.trading_day_start(market_time.trading_date_at(at) + timedelta(days=1))


def _alert_key(period: PricePeriod) -> str:
    return f"{period.kind}-{period.region_id}"
