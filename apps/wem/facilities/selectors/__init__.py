"""What the other parts of the WEM read. `day` is a trading date, and a list has an item for each interval."""

from apps.wem.facilities.selectors.market import (
    daily_rank,
    daily_ranks,
    opening_date,
    portfolio_holder,
    price_limits_on,
    settings_on,
)
from apps.wem.facilities.selectors.outages import outage_mw, outages_on
from apps.wem.facilities.selectors.register import balancing_facilities_on, facilities_on, latest_facilities
from apps.wem.facilities.selectors.system import excuses_on, forecast_on, readings_on

__all__ = [
    "balancing_facilities_on",
    "daily_rank",
    "daily_ranks",
    "excuses_on",
    "facilities_on",
    "forecast_on",
    "latest_facilities",
    "opening_date",
    "outage_mw",
    "outages_on",
    "portfolio_holder",
    "price_limits_on",
    "readings_on",
    "settings_on",
]
