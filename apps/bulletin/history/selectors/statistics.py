"""Daily, weekly and annual statistics, and 30-minute prices."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from apps.bulletin.history import columns
from apps.bulletin.history.selectors import summaries
from apps.bulletin.history.selectors.tables import Row, Table
from apps.bulletin.rules.history import figures, readings, windows
from apps.bulletin.rules.history.tallies import Tally, merged
from apps.bulletin.rules.history.windows import DAY, HALF_HOUR, Window
from apps.core import market_time
from apps.core.market_time import INTERVAL
from apps.core.products import FCAS, Service
from apps.registration import disclosure

PARTS = {
    "regions": ("region", columns.REGION | columns.PRICE_BANDS),
    "fcas": ("region", columns.FCAS_PRICES),
    "interconnectors": ("interconnector", columns.FLOW),
}
HALF_HOUR_COLUMNS = {key: columns.REGION[key] for key in ("intervals", "price", "demand_mw", "energy_mwh")}


@dataclass(frozen=True)
class Period:
    """A trading day or a week."""

    name: str
    days: int

    def first_day(self, day: date) -> date:
        return day if self.days == 1 else windows.week_start(day)

    def window(self, day: date, step: timedelta) -> Window:
        return windows.of_days(self.first_day(day), self.days, step)


DAILY, WEEKLY = Period("daily", 1), Period("weekly", 7)


def half_hour_prices(window: Window, region: str | None = None) -> list[Row]:
    """Each is the mean of six spot prices, so a half hour that lacks any is left out. Oldest first."""
    rows = Table(HALF_HOUR_COLUMNS, window, region).all_rows("region")
    whole = [row for row in rows if row.pop("intervals") == HALF_HOUR // INTERVAL]
    return [row for row in whole if row["price"] is not None]


def fcas_year(year: int, now: datetime) -> list[Row]:
    """A financial year's quantities and costs by service, for each region and the whole market (NER 3.13.4A(b1)).

    They follow from units' enablement, so they count only the days that are public.
    """
    start, end = (market_time.trading_day_start(date(each, 7, 1)) for each in (year, year + 1))
    window = Window(start, min(end, disclosure.last_public_interval(now)), DAY)
    by_region = summaries.tallies(summaries.ENABLEMENT, window)
    totals = {region: merged(list(days.values())) for region, days in by_region.items()}
    if totals:
        totals[readings.WHOLE_MARKET] = merged(list(totals.values()))
    return [_fcas_row(region, service, tally) for region, tally in totals.items() for service in FCAS]


def _fcas_row(region: str, service: Service, tally: Tally) -> Row:
    return {
        "region": region,
        "service": service.value,
        "enabled_mwh": figures.energy(service)(tally),
        "cost": figures.cost(readings.cost_measure(service))(tally),
        "weighted_price": figures.weighted_price(readings.cost_measure(service), service)(tally),
    }
