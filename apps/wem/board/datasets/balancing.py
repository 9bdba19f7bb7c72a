"""The Balancing Market's public tables."""

from collections.abc import Iterator
from datetime import date

from apps.wem.balancing import selectors as balancing
from apps.wem.board.datasets.base import INTERVAL_COLUMNS, Dataset, Row, daily, interval, interval_from
from apps.wem.board.selectors import intervals
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.order import anonymous
from apps.wem.rules.board.periods import Span


def _summary(day: date) -> Iterator[Row]:
    for row in balancing.prices().filter(trading_date=day, is_final=True).reverse():
        generation = row.scheduled_mw, row.non_scheduled_mw, intervals.generation_mw(row)
        yield *interval(day, row.number), row.load_forecast_mw, row.forecast_at, *generation, row.price


def _prices(day: date) -> Iterator[Row]:
    for row in balancing.prices().filter(trading_date=day).reverse():
        yield *interval(day, row.number), row.dispatch_quantity_mw, row.price, row.is_final, row.basis


def _forecasts(day: date) -> Iterator[Row]:
    for each in intervals.every_forecast(day):
        yield *interval_from(each.interval_start), each.made_at, each.load_mw, each.non_scheduled_mw, each.price


def _merit_orders(day: date) -> Iterator[Row]:
    for dispatch in balancing.dispatches_on(day):
        place = interval_from(dispatch.interval_start_at)
        for step in anonymous(dispatch.order.rungs):
            yield *place, step["price"], step["mw"]


def _submissions(day: date) -> Iterator[Row]:
    registered, offers = facilities.balancing_facilities_on(day), sorted(balancing.offers_on(day).items())
    for number in wem_time.NUMBERS:
        for code, by_interval in offers:
            if (offer := by_interval[number - 1]) is None:
                continue
            whose = *interval(day, number), registered[code].participant, code
            pairs: list[Row] = [(pair.price, pair.mw, pair.fuel, pair.purpose) for pair in offer.tranches]
            for pair in pairs or [(None, None, None, None)]:
                yield *whose, offer.ramp_mw_per_minute, offer.unavailable_mw, *pair


SUMMARY = Dataset(
    "balancing-summary",
    "Final balancing prices, load and generation",
    "10.5.1(iA), (j)",
    Span.YEAR,
    {
        **INTERVAL_COLUMNS,
        "load_forecast_mw": "Load Forecast (MW)",
        "forecast_at": "Forecast As At",
        "scheduled_mw": "Scheduled Generation (MW)",
        "non_scheduled_mw": "Non-Scheduled Generation (MW)",
        "generation_mw": "Total Generation (MW)",
        "price": "Final Price ($/MWh)",
    },
    daily(_summary),
)
PRICES = Dataset(
    "balancing-prices",
    "Provisional and final prices, with the dispatch quantity",
    "7A.3.8, 10.5.1(iA)",
    Span.MONTH,
    {
        **INTERVAL_COLUMNS,
        "dispatch_quantity_mw": "Relevant Dispatch Quantity (MW)",
        "price": "Price ($/MWh)",
        "is_final": "Final",
        "basis": "Basis",
    },
    daily(_prices),
)
FORECASTS = Dataset(
    "balancing-forecasts",
    "Every balancing forecast",
    "7A.3.1, 10.5.1(iA)",
    Span.DAY,
    {
        **INTERVAL_COLUMNS,
        "forecast_at": "Forecast As At",
        "load_mw": "Load Forecast (MW)",
        "non_scheduled_mw": "Non-Scheduled Generation (MW)",
        "price": "Price ($/MWh)",
    },
    daily(_forecasts),
)
MERIT_ORDERS = Dataset(
    "balancing-merit-orders",
    "Balancing merit orders, without names",
    "10.5.1(iA)",
    Span.DAY,
    {**INTERVAL_COLUMNS, "price": "Price ($/MWh)", "mw": "Quantity (MW)"},
    daily(_merit_orders),
    public_at=wem_time.day_end,
)
SUBMISSIONS = Dataset(
    "balancing-submissions",
    "Balancing submissions in force",
    "10.5.1(iA)",
    Span.DAY,
    {
        **INTERVAL_COLUMNS,
        "participant": "Participant Code",
        "facility": "Facility Code",
        "ramp_mw_per_minute": "Ramp Rate Limit (MW/min)",
        "unavailable_mw": "Unavailable (MW)",
        "price": "Price ($/MWh)",
        "mw": "Quantity (MW)",
        "fuel": "Fuel",
        "purpose": "Purpose",
    },
    daily(_submissions),
    public_at=wem_time.day_end,
)
