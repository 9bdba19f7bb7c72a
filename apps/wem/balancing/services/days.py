"""What one step reads of a trading day. Each part is read once, and only if it is needed."""

from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from apps.wem.balancing.selectors.offers import PlacedDay, placed_on
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.forecasting import Outputs, outputs_by_interval
from apps.wem.rules.standing import PORTFOLIO, ZERO, Facility, Kind, Readings, SystemForecast


class Day:
    def __init__(self, trading_date: date) -> None:
        self.date = trading_date

    @cached_property
    def placed(self) -> PlacedDay:
        return placed_on(self.date)

    @cached_property
    def registered(self) -> dict[str, Facility]:
        return facilities.balancing_facilities_on(self.date)

    @cached_property
    def members(self) -> tuple[str, ...]:
        return self.registered[PORTFOLIO].members if PORTFOLIO in self.registered else ()

    @cached_property
    def non_scheduled(self) -> list[str]:
        """Those in the portfolio too."""
        held = facilities.facilities_on(self.date)
        return [code for code, facility in held.items() if facility.kind == Kind.NON_SCHEDULED_GENERATOR]

    @cached_property
    def minimum_price(self) -> Decimal:
        return facilities.price_limits_on(self.date).minimum

    @cached_property
    def forecast(self) -> SystemForecast:
        return facilities.forecast_on(self.date)

    @cached_property
    def readings(self) -> dict[str, Readings]:
        return facilities.readings_on(self.date)

    @cached_property
    def outputs(self) -> tuple[Outputs, ...]:
        """For each interval, System Management's forecast of each non-scheduled generator."""
        return outputs_by_interval(tuple(self.forecast.non_scheduled_mw.items()))

    def end_mw(self, number: int) -> dict[str, Decimal]:
        return self._by_balancing_facility({code: read.end_mw[number - 1] for code, read in self.readings.items()})

    def start_mw(self, number: int) -> dict[str, Decimal]:
        return self._by_balancing_facility({code: read.start_mw[number - 1] for code, read in self.readings.items()})

    def non_scheduled_mw(self, number: int) -> Decimal:
        return sum((self.readings[code].end_mw[number - 1] or ZERO for code in self.non_scheduled), ZERO)

    def _by_balancing_facility(self, read: dict[str, Decimal | None]) -> dict[str, Decimal]:
        """The portfolio has a reading only when all its members have."""
        known = {code: mw for code, mw in read.items() if mw is not None}
        if self.members and all(code in known for code in self.members):
            known[PORTFOLIO] = sum((known[code] for code in self.members), ZERO)
        return {code: known[code] for code in self.registered if code in known}


class Days(dict[date, Day]):
    def __missing__(self, trading_date: date) -> Day:
        return self.setdefault(trading_date, Day(trading_date))

    def at(self, start: datetime) -> tuple[Day, int]:
        return self[wem_time.trading_date_at(start)], wem_time.number_at(start)

    def start_mw(self, start: datetime) -> dict[str, Decimal]:
        """Where a facility has no reading for the start, that for the end of the interval before stands in."""
        day, number = self.at(start)
        read = day.start_mw(number)
        if len(read) == len(day.registered):
            return read
        earlier, last = self.at(start - wem_time.INTERVAL)
        return earlier.end_mw(last) | read
