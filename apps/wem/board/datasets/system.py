"""The public tables of facilities, outages, metering and the settlement account."""

from collections.abc import Iterator
from datetime import date, datetime

from apps.wem.board.datasets.base import INTERVAL_COLUMNS, Dataset, Row, daily, interval
from apps.wem.facilities import selectors as facilities
from apps.wem.facilities.selectors.outages import public_outages
from apps.wem.rules import wem_time
from apps.wem.rules.board.periods import Span
from apps.wem.statements import selectors as statements

# A facility's other standing data, and its Reserve Capacity Obligation (10.7.1(b)), are not here.
STANDING_DATA = {
    "participant": "Participant Code",
    "code": "Facility Code",
    "name": "Name",
    "kind": "Facility Type",
    "technology": "Technology",
    "in_portfolio": "In Balancing Portfolio",
    "capacity_mw": "Capacity (MW)",
    "capacity_credits_mw": "Capacity Credits (MW)",
    "loss_factor": "Loss Factor",
}
OUTAGE_COLUMNS = {
    "number": "Outage Number",
    "participant": "Participant Code",
    "facility": "Facility Code",
    "kind": "Outage Type",
    "start_at": "Start",
    "end_at": "End",
    "mw": "Quantity (MW)",
}


def _facilities(days: list[date], at: datetime) -> Iterator[Row]:
    today = max(wem_time.trading_date_at(at), facilities.opening_date() or date.min)
    for facility in facilities.facilities_on(today).values():
        yield tuple(getattr(facility, name) for name in STANDING_DATA)


def _outages(days: list[date], at: datetime) -> Iterator[Row]:
    touching = public_outages().filter(start_at__lt=wem_time.day_end(days[-1]), end_at__gt=wem_time.day_start(days[0]))
    yield from touching.order_by("start_at", "number").values_list(*OUTAGE_COLUMNS)


def _metered(day: date) -> Iterator[Row]:
    for number, totals in enumerate(statements.metered_totals_on(day), 1):
        if totals:
            yield *interval(day, number), totals.holder_generation_mwh, totals.other_generation_mwh, totals.load_mwh


def _account(days: list[date], at: datetime) -> Iterator[Row]:
    """Only months that have ended: one under way would show each participant's payment as it came."""
    this_month = wem_time.local(at).date().replace(day=1)
    for each in reversed(statements.account_summary()):
        if each.month < this_month:
            for heading, income in each.income.items():
                yield each.month, heading, income, each.outgoings[heading], each.closing_balance


FACILITIES = Dataset("facilities", "Registered facilities", "10.5.1", Span.NOW, STANDING_DATA, _facilities)
OUTAGES = Dataset("outages", "Approved and logged outages", "10.5.1", Span.YEAR, OUTAGE_COLUMNS, _outages)
METERED = Dataset(
    "metered-totals",
    "Metered generation and load",
    "10.5.1(h), (j)",
    Span.MONTH,
    {
        **INTERVAL_COLUMNS,
        "holder_generation_mwh": "Portfolio Holder Generation (MWh)",
        "other_generation_mwh": "Other Generation (MWh)",
        "load_mwh": "Load (MWh)",
    },
    daily(_metered),
    public_at=wem_time.day_end,
)
ACCOUNT = Dataset(
    "settlement-account",
    "The settlement account, by completed month",
    "10.5.1(v)",
    Span.NOW,
    {
        "month": "Month",
        "heading": "Heading",
        "income": "Income ($)",
        "outgoings": "Outgoings ($)",
        "closing_balance": "Account Closing Balance ($)",
    },
    _account,
)
