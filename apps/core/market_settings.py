"""Dated settings: the numbers that the rules leave to be set from time to time."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction

from apps.core import audit, dated, market_time
from apps.core.errors import Invalid, Problem, Refused
from apps.core.frozen import Frozen
from apps.core.models import Setting, User
from apps.core.products import PriceLimits


class Definition(Frozen, frozen=True):
    """What a setting means, and the range that an operator may choose from."""

    label: str
    unit: str
    clause: str
    lowest: int
    highest: int


DEFINITIONS = {
    "price_cap": Definition("Market price cap", "$/MWh", "3.9.4", 1, 1_000_000),
    "price_floor": Definition("Market floor price", "$/MWh", "3.9.6", -1_000_000, 0),
    "cumulative_price_threshold": Definition("Cumulative price threshold", "$", "3.14.1", 1, 1_000_000_000),
    "negative_residue_threshold": Definition("Negative residue threshold", "$", "3.8.1(b)(12)", 1, 1_000_000_000),
    "reserve_notice_margin": Definition("Reserve notice margin, of peak demand", "%", "4.8.5", 0, 20),
    "forecast_change_dollars": Definition("Significant forecast change: price", "$/MWh", "3.13.4(k)", 1, 1_000_000),
    "forecast_change_percent": Definition("Significant forecast change: share of price", "%", "3.13.4(k)", 0, 10_000),
    "forecast_change_fcas_mw": Definition("Significant forecast change: FCAS need", "MW", "3.13.4A(c)", 1, 100_000),
    "price_variation_dollars": Definition("Significant price variation", "$/MWh", "3.13.7(a)", 1, 1_000_000),
    "price_variation_percent": Definition("Significant price variation: share", "%", "3.13.7(a)", 0, 10_000),
    "preliminary_days": Definition("Preliminary statement", "business days", "3.15.14", 1, 60),
    "final_days": Definition("Final statement", "business days", "3.15.15", 1, 60),
    "payment_days": Definition("Payment", "business days", "3.15.16", 1, 60),
    "early_revision_days": Definition("Early revised statement (0 for none)", "business days", "3.15.19", 0, 90),
    "gst_percent": Definition("Goods and services tax", "%", "3.15.10A", 0, 100),
    "bank_bill_percent": Definition("Bank bill rate", "% a year", "3.15.25", 0, 100),
    "fee_on_consumed": Definition("Participant fee on energy consumed", "$/MWh", "3.15.1(b)", 0, 100),
    "fee_on_sent_out": Definition("Participant fee on energy sent out", "$/MWh", "3.15.1(b)", 0, 100),
    "contribution_days": Definition("Sample for contribution factors", "days", "3.15.6A(k)(4)", 1, 366),
    "reliability_standard_percent": Definition("Reliability standard", "% unserved", "3.9.3C", 0, 100),
    "demand_growth_percent": Definition("Demand growth in the ten-year outlook", "% a year", "3.13.3(q)", -20, 20),
    **{
        f"forced_outage_percent_{fuel}": Definition(
            f"Forced outage rate, {fuel.replace('_', ' ')}", "%", "3.9.3D(b)(2)", 0, 100
        )
        for fuel in ("black_coal", "brown_coal", "gas", "liquid", "hydro", "battery", "other")
    },
}


def values_at(at: datetime) -> dict[str, Decimal]:
    return dict(Setting.objects.at(at).values_list("key", "value"))


def price_limits(at: datetime) -> PriceLimits:
    values = values_at(at)
    if "price_cap" not in values or "price_floor" not in values:
        raise Refused(f"No market price cap and floor are set for {market_time.show(at)}.")
    return PriceLimits(floor=values["price_floor"], cap=values["price_cap"])


@transaction.atomic
def change(key: str, value: Decimal, valid_from_at: datetime, *, at: datetime, by: User | None) -> Setting:
    """Gives a setting a new value from a time that has not passed. It corrects one that is to start then."""
    definition = DEFINITIONS.get(key)
    if definition is None:
        raise Invalid([Problem("key", f'There is no setting "{key}". Choose from {", ".join(DEFINITIONS)}.')])
    if not definition.lowest <= value <= definition.highest:
        detail = f"{definition.label} is {definition.lowest:,} to {definition.highest:,} {definition.unit}."
        raise Invalid([Problem("value", detail)])
    if valid_from_at < at:
        detail = f"A setting cannot change in the past. The market time is {market_time.show(at)}."
        raise Invalid([Problem("valid_from_at", detail)])
    audit.record("setting.changed", key, at=at, by=by, value=value, valid_from_at=valid_from_at)
    if mistaken := Setting.objects.filter(key=key, valid_from_at=valid_from_at, valid_from_at__gt=at).first():
        mistaken.value = value
        mistaken.save()
        return mistaken
    return dated.add_version(Setting, {"key": key}, valid_from_at, value=value)
