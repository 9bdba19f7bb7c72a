from datetime import UTC, date, datetime

import pytest

from apps.core import market_time
from apps.core.errors import Refused
from tests.markets import TODAY, at


@pytest.mark.parametrize(("now", "end"), [("12:00", "12:05"), ("12:04:59.9", "12:05"), ("11:59:59", "12:00")])
def test_an_interval_is_named_by_its_end(now, end):
    assert market_time.interval_containing(at(now)) == at(end)


@pytest.mark.parametrize(
    ("end", "day", "period"),
    [("04:05", TODAY, 1), ("04:00", date(2025, 1, 1), 288), ("00:00", date(2025, 1, 1), 240), ("12:05", TODAY, 97)],
)
def test_the_trading_day_starts_at_four(end, day, period):
    assert market_time.trading_date_of(at(end)) == day
    assert market_time.period_of(at(end)) == period
    assert market_time.period_end(day, period) == at(end)


@pytest.mark.parametrize("month", [1, 7])
def test_market_time_has_no_daylight_saving(month):
    assert market_time.show(datetime(2025, month, 2, 0, 0, tzinfo=UTC)) == f"2025-0{month}-02 10:00"


@pytest.mark.parametrize(("now", "day"), [("00:10", 3), ("12:29:59", 3), ("12:30", 4), ("23:59", 4)])
def test_prices_for_tomorrow_are_open_until_half_past_twelve(now, day):
    assert market_time.first_open_trading_date(at(now)) == date(2025, 1, day)


@pytest.mark.parametrize("text", ["2025-01-02 10:00", " 2025/01/02 10:00:00 ", "2025-01-02T00:00Z"])
def test_times_are_read_year_first_in_market_time(text):
    assert market_time.parse(text) == at("10:00")


@pytest.mark.parametrize("text", ["02/01/2025 10:00", "soon", "0001-01-01"])
def test_an_ambiguous_or_absurd_time_is_refused(text):
    with pytest.raises(Refused, match=text):
        market_time.parse(text)
