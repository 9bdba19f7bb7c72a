"""The files' layout against the real ones, their periods, and the timetable."""

import csv
from datetime import date, datetime
from decimal import Decimal

import pytest

from apps.wem.board.datasets import DATASETS
from apps.wem.rules.board import layout, periods
from apps.wem.rules.board.periods import Span
from apps.wem.rules.board.upcoming import upcoming
from apps.wem.rules.stem.windows import Delay, timetable
from apps.wem.rules.wem_time import WEM_TIME, show
from tests.sample_data import sample
from tests.wem.market import DAY, at


def instant(text):
    return datetime.fromisoformat(text).replace(tzinfo=WEM_TIME)


def number(text):
    """With the trailing zeros that a database column adds."""
    return Decimal(text).quantize(Decimal("0.000001")) if text else None


INTERVAL = [date.fromisoformat, int, instant]


@pytest.mark.parametrize(
    ("name", "file_name", "readers"),
    [
        ("balancing-summary", "balancing-summary-2019_EXCERPT.csv", [*INTERVAL, number, instant, *[number] * 4]),
        ("stem-bids-and-offers", "stem-bids-and-offers-2024-01_EXCERPT.csv", [*INTERVAL, str, str, number, number]),
        ("pulse", "pulse.csv", [instant, *[number] * 13]),
    ],
)
def test_the_real_files_are_written_again_byte_for_byte(name, file_name, readers):
    real, dataset = sample(f"wem/{file_name}").read_bytes().decode(), DATASETS[name]
    _, *body = csv.reader(real.splitlines())
    rows = [[read(text) for read, text in zip(readers, row[:-1], strict=True)] for row in body]
    headers = [*dataset.columns.values(), dataset.stamp_header]
    assert "".join(layout.lines(headers, rows, instant(body[0][-1]))) == real


@pytest.mark.parametrize(
    ("value", "written"),
    [("=1+1", '"\'=1+1"'), ("@A1", '"\'@A1"'), ('a",=b', '"a"",=b"'), (Decimal("-0.000"), "0"), (True, '"Yes"')],
)
def test_cells(value, written):
    assert layout.cell(value) == written


@pytest.mark.parametrize(
    ("span", "period", "count"),
    [
        (Span.YEAR, "2024", 366),
        (Span.MONTH, "2025-02", 28),
        (Span.DAY, "2025-01-30", 1),
        (Span.MONTH, "2025", 0),
        (Span.YEAR, "2025-01", 0),
        (Span.MONTH, "2025-13", 0),
        (Span.DAY, "9999-12-31", 0),
        (Span.YEAR, "", 0),
    ],
)
def test_periods(span, period, count):
    assert len(periods.days_in(span, period)) == count


def test_what_happens_next_follows_an_extended_window():
    stem = timetable(date(2025, 1, 31), Delay(0, 30))
    assert [(show(step.at)[11:], step.what) for step in upcoming(at("09:00", DAY), DAY, stem)] == [
        ("09:30", "Balancing offers close for the interval from 11:30"),
        ("09:30", "The interval from 09:30 is dispatched"),
        ("11:20", "STEM submissions close for Fri 31 Jan, and the auction is held"),
        ("13:00", "Balancing forecasts extend to Fri 31 Jan"),
        ("15:00", "LFAS offers close for the six hours from 20:00"),
        ("17:00", "Demand side programmes are ranked for Fri 31 Jan"),
    ]


def test_nothing_is_promised_for_days_before_the_opening():
    steps = upcoming(at("09:00", date(2025, 1, 20)), DAY, timetable(DAY))
    assert show(steps[0].at) == "2025-01-29 08:50"
    assert show(steps[-1].at) == "2025-01-30 08:00"
