"""Dated settings: the numbers that the rules leave to be set from time to time."""

from datetime import datetime
from decimal import Decimal

from apps.core import audit, dated, market_time
from apps.core.billing_time import day_at
from apps.core.business_days import business_days_after
from apps.core.errors import Invalid, Problem, Refused
from apps.core.frozen import Frozen
from apps.core.models import NoticeKind, Setting, User
from apps.core.notices import services as notices
from apps.core.products import PriceLimits
from apps.core.transactions import one_at_a_time


class Definition(Frozen, frozen=True):
    """What a setting means, and the range that an operator may choose from.

    A change to one with `notice_days` is announced, at least that many business days ahead.
    """

    label: str
    unit: str
    clause: str
    lowest: int
    highest: int
    notice_days: int | None = None


DEFINITIONS = {
    "price_cap": Definition("Market price cap", "$/MWh", "3.9.4", 1, 1_000_000),
    "price_floor": Definition("Market floor price", "$/MWh", "3.9.6", -1_000_000, 0),
    "cumulative_price_threshold": Definition("Cumulative price threshold", "$", "3.14.1", 1, 1_000_000_000),
    "administered_price_cap": Definition(
        "Administered price cap, and floor below zero", "$/MWh", "3.14.1", 1, 1_000_000
    ),
    "review_price_dollars": Definition("Price review: change in price", "$/MWh", "3.9.2B(h)", 1, 1_000_000),
    "review_price_multiple": Definition("Price review: change over the smaller price", "times", "3.9.2B(h)", 0, 1000),
    "review_flow_mw": Definition("Price review: change in flow", "MW", "3.9.2B(h)", 1, 100_000),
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
    "acceptable_rating_grade": Definition("Acceptable credit rating (1 is A-1 or P-1)", "grade", "3.3.4", 1, 3, 30),
    "prudential_standard_percent": Definition("Prudential standard", "% of days", "3.3.4A", 0, 50),
    "reaction_days": Definition("Credit limits: reaction period", "days", "3.3.8", 1, 28),
    "credit_load_days": Definition("Credit limits: sample of load", "days", "3.3.8(d)(4)", 1, 91),
    "credit_price_days": Definition("Credit limits: sample of prices", "days", "3.3.8(d)(1)", 28, 3660),
    "credit_starting_price": Definition("Credit limits: price with no history", "$/MWh", "3.3.8(d)(1)", 1, 10_000),
    "least_limit_volatility": Definition(
        "Credit limits: least volatility, outstandings", "times", "3.3.8(d)(3)", 1, 20
    ),
    "least_margin_volatility": Definition("Credit limits: least volatility, margin", "times", "3.3.8(d)(3)", 1, 20),
    "credit_review_days": Definition("Credit limits: time between reviews", "days", "3.3.8(l)", 1, 365),
    "credit_warning_percent": Definition("Warning of outstandings", "% of trading limit", "3.3.10", 1, 100),
    "scheduled_high_price": Definition("Scheduled high price", "$/MWh", "3.3.17", 0, 1_000_000, 0),
    "scheduled_low_price": Definition("Scheduled low price", "$/MWh", "3.3.17", -1_000_000, 0, 0),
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


@one_at_a_time()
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
    if definition.notice_days is not None:
        _announce(definition, definition.notice_days, value, valid_from_at, at=at, by=by)
    audit.record("setting.changed", key, at=at, by=by, value=value, valid_from_at=valid_from_at)
    if mistaken := Setting.objects.filter(key=key, valid_from_at=valid_from_at, valid_from_at__gt=at).first():
        mistaken.value = value
        mistaken.save()
        return mistaken
    return dated.add_version(Setting, {"key": key}, valid_from_at, value=value)


def _announce(
    definition: Definition, days: int, value: Decimal, valid_from_at: datetime, *, at: datetime, by: User | None
) -> None:
    earliest = business_days_after(day_at(at), days)
    if day_at(valid_from_at) < earliest:
        detail = f"Participants get {days} business days' notice, so start it on {earliest} or later."
        raise Invalid([Problem("valid_from_at", detail, definition.clause)])
    body = f"From {market_time.show(valid_from_at)}: {value:,} {definition.unit} (NER {definition.clause})."
    notices.issue(NoticeKind.SETTLEMENTS, f"{definition.label} changes", body, at=at, by=by)
