"""The public tables of load following and of demand side programmes."""

from collections.abc import Iterator
from datetime import date, datetime
from functools import cache

from apps.wem.board.datasets.base import INTERVAL_COLUMNS, Dataset, Row, daily, interval, interval_from
from apps.wem.lfas import selectors as lfas
from apps.wem.programmes import selectors as programmes
from apps.wem.rules import wem_time
from apps.wem.rules.board.periods import Span
from apps.wem.rules.results import LfasSide
from apps.wem.rules.standing import ZERO

PROGRAMME_PRICES = {
    "peak_price": "Peak Consumption Decrease Price ($/MWh)",
    "off_peak_price": "Off-Peak Consumption Decrease Price ($/MWh)",
    "extra_peak_price": "Peak Extra Consumption Decrease Price ($/MWh)",
    "extra_off_peak_price": "Off-Peak Extra Consumption Decrease Price ($/MWh)",
}


def _sides(day: date) -> Iterator[tuple[Row, LfasSide]]:
    for number, result in enumerate(lfas.results_on(day), 1):
        if result and result.is_final:
            yield (*interval(day, number), "Upwards"), result.up
            yield (*interval(day, number), "Downwards"), result.down


def _lfas_summary(day: date) -> Iterator[Row]:
    for place, side in _sides(day):
        provided, backup = sum(side.provided_mw.values(), ZERO), sum(side.backup_mw.values(), ZERO)
        shortfall = max(ZERO, side.required_mw - provided - backup)
        yield *place, side.required_mw, provided, backup, shortfall, side.price, side.backup_price


def _lfas_orders(day: date) -> Iterator[Row]:
    for place, side in _sides(day):
        for rank, rung in enumerate(side.merit_order, 1):
            yield *place, rank, rung.facility, rung.price, rung.mw


def _programme_prices(day: date) -> Iterator[Row]:
    terms = programmes.terms_on(day)
    for code, facility in programmes.programmes_on(day).items():
        yield day, facility.participant, code, *(getattr(terms[code], name) for name in PROGRAMME_PRICES)


def _dispatched_prices(days: list[date], at: datetime) -> Iterator[Row]:
    """An instruction can be cancelled until its interval begins, so only then has the programme been dispatched."""
    begun = programmes.instructions().filter(
        trading_date__range=(days[0], days[-1]), interval_start_at__lte=at, is_cancelled=False
    )
    terms_on = cache(programmes.terms_on)
    for start, code in dict.fromkeys(begun.values_list("interval_start_at", "facility")):
        terms, number = terms_on(wem_time.trading_date_at(start))[code], wem_time.number_at(start)
        yield *interval_from(start), code, terms.price(number), terms.extra_price(number)


LFAS_SUMMARY = Dataset(
    "lfas-summary",
    "Load following quantities, prices and shortfalls",
    "10.5.1(iB), (j)",
    Span.MONTH,
    {
        **INTERVAL_COLUMNS,
        "direction": "Direction",
        "required_mw": "LFAS Quantity (MW)",
        "provided_mw": "Provided (MW)",
        "backup_mw": "Backup (MW)",
        "shortfall_mw": "Shortfall (MW)",
        "price": "Price ($/MW)",
        "backup_price": "Backup Price ($/MW)",
    },
    daily(_lfas_summary),
    public_at=wem_time.day_end,
)
LFAS_ORDERS = Dataset(
    "lfas-merit-orders",
    "Load following merit orders",
    "10.5.1(iB)",
    Span.MONTH,
    {
        **INTERVAL_COLUMNS,
        "direction": "Direction",
        "rank": "Rank",
        "facility": "Facility Code",
        "price": "Price ($/MW)",
        "mw": "Quantity (MW)",
    },
    daily(_lfas_orders),
    public_at=wem_time.day_end,
)
DEMAND_SIDE_PRICES = Dataset(
    "demand-side-prices",
    "Demand side programmes' prices",
    "10.5.1",
    Span.MONTH,
    {"trading_date": "Trading Date", "participant": "Participant Code", "facility": "Facility Code"} | PROGRAMME_PRICES,
    daily(_programme_prices),
    public_at=wem_time.day_end,
)
DISPATCHED_PRICES = Dataset(
    "demand-side-dispatch",
    "The prices of programmes that were dispatched",
    "10.5.1",
    Span.YEAR,
    {
        **INTERVAL_COLUMNS,
        "facility": "Facility Code",
        "price": "Consumption Decrease Price ($/MWh)",
        "extra_price": "Extra Consumption Decrease Price ($/MWh)",
    },
    _dispatched_prices,
)
