"""The numbers that the WEM Rules leave to be set from time to time."""

from datetime import date, datetime
from decimal import Decimal

from apps.core.errors import Problem
from apps.core.frozen import Frozen
from apps.wem.rules import wem_time

PLACES = 5


class Definition(Frozen, frozen=True):
    label: str
    unit: str
    clause: str
    starting: str
    lowest: int
    highest: int


DEFINITIONS = {
    "minimum_price": Definition("Minimum STEM Price", "$/MWh", "6.20", "-1000", -100_000, 0),
    "maximum_price": Definition("Maximum STEM Price", "$/MWh", "6.20.2", "324", 1, 100_000),
    "alternative_maximum_price": Definition("Alternative Maximum STEM Price", "$/MWh", "6.20.3", "738", 1, 100_000),
    "market_fee": Definition("Market fee", "$/MWh", "9.13.1", "0.35", 0, 100),
    "system_management_fee": Definition("System Management fee", "$/MWh", "9.13.1", "0.5", 0, 100),
    "regulator_fee": Definition("Regulator fee", "$/MWh", "9.13.1", "0.15", 0, 100),
    "margin_peak_percent": Definition("Spinning reserve margin, peak", "%", "9.9.2", "25", 0, 1000),
    "margin_off_peak_percent": Definition("Spinning reserve margin, off peak", "%", "9.9.2", "50", 0, 1000),
    "spinning_reserve_peak_mw": Definition("Spinning reserve, peak", "MW", "9.9.2", "240", 0, 10_000),
    "spinning_reserve_off_peak_mw": Definition("Spinning reserve, off peak", "MW", "9.9.2", "200", 0, 10_000),
    "reserve_capacity_price": Definition("Reserve Capacity Price", "$/MW a year", "4.29.1", "120000", 0, 10_000_000),
    "dsm_capacity_price": Definition("DSM Reserve Capacity Price", "$/MW a year", "4.5.14A", "18000", 0, 10_000_000),
    "lfas_peak_mw": Definition("LFAS quantity with no forecast, peak", "MW", "7B.1.4", "85", 0, 10_000),
    "lfas_off_peak_mw": Definition("LFAS quantity with no forecast, off peak", "MW", "7B.1.4", "50", 0, 10_000),
    "notional_meter_mw": Definition("Most consumed at the Notional Wholesale Meter", "MW", "6.3A.2(b)", "0", 0, 10_000),
    "cost_lr_shortfall": Definition("Shortfall in Cost_LR", "$ a month", "9.11.1", "0", 0, 1_000_000_000),
}
STARTING = {key: Decimal(definition.starting) for key, definition in DEFINITIONS.items()}


def first_unopened_day(at: datetime) -> date:
    """A trading day's submissions open with its scheduling day, at 08:00 the day before."""
    return wem_time.trading_date_at(at) + 2 * wem_time.DAY


def notice_problems(source: str, day: date, at: datetime) -> list[Problem]:
    earliest = first_unopened_day(at)
    if day >= earliest:
        return []
    return [Problem(source, f"Submissions for {day} have already opened. Choose {earliest} or later.")]


def value_problems(key: str, value: Decimal) -> list[Problem]:
    definition = DEFINITIONS.get(key)
    if definition is None:
        return [Problem("key", f'There is no setting "{key[:40]}". Choose from {", ".join(DEFINITIONS)}.')]
    if not definition.lowest <= value <= definition.highest:
        span = f"{definition.lowest:,} to {definition.highest:,} {definition.unit}"
        return [Problem("value", f"{definition.label} is {span}.")]
    places = 2 if key.endswith("_price") or key == "cost_lr_shortfall" else PLACES
    if value != round(value, places):
        return [Problem("value", f"Give at most {places} decimal places.")]
    return []
