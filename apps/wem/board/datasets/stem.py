"""The STEM's public tables."""

from collections.abc import Iterator
from datetime import date

from apps.wem.board.datasets.base import INTERVAL_COLUMNS, Dataset, Row, daily, interval
from apps.wem.rules.board.periods import Span
from apps.wem.rules.stem.auction import Order, Side
from apps.wem.stem import selectors as stem
from apps.wem.stem.selectors import tables

FIGURES = {
    "offered_mwh": "Total Offered (MWh)",
    "bid_mwh": "Total Bid (MWh)",
    "is_suspended": "Suspended",
    "cleared_mwh": "Clearing Quantity (MWh)",
    "price": "Clearing Price ($/MWh)",
}


def _summary(day: date) -> Iterator[Row]:
    for row in tables.prices(day):
        yield *interval(day, row["number"]), *(row[key] for key in FIGURES)


def _offers_first(order: Order) -> tuple[object, ...]:
    return order.number, order.participant, order.side == Side.BID, order.price


def _orders(day: date) -> Iterator[Row]:
    for order in sorted(stem.bids_and_offers_on(day), key=_offers_first):
        yield *interval(day, order.number), order.participant, order.side.label, order.price, order.mwh


def _trades(day: date) -> Iterator[Row]:
    for number, result in enumerate(stem.results_on(day) or [], 1):
        for participant, position in sorted(result.positions.items()):
            if position.stem_mwh:
                yield *interval(day, number), participant, position.stem_mwh


SUMMARY = Dataset(
    "stem-summary", "STEM prices and quantities", "10.5.1(i)", Span.MONTH, INTERVAL_COLUMNS | FIGURES, daily(_summary)
)
ORDERS = Dataset(
    "stem-bids-and-offers",
    "STEM bids and offers",
    "10.5.1(i)",
    Span.MONTH,
    {
        **INTERVAL_COLUMNS,
        "participant": "Participant Code",
        "side": "Bid or Offer",
        "price": "Price ($/MWh)",
        "mwh": "Quantity (MWh)",
    },
    daily(_orders),
    public_at=stem.orders_public_at,
)
TRADES = Dataset(
    "stem-trades",
    "What each participant sold or bought in the STEM",
    "10.5.1(i)",
    Span.MONTH,
    {**INTERVAL_COLUMNS, "participant": "Participant Code", "sold_mwh": "Net Quantity Sold (MWh)"},
    daily(_trades),
    public_at=stem.orders_public_at,
)
