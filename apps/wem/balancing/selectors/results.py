"""Forecasts, merit orders, instructions and prices."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date, datetime
from decimal import Decimal

from django.db.models import QuerySet

from apps.core.frozen import unpack
from apps.wem.balancing.models import BalancingPrice, Dispatch, ForecastRun, OutOfMeritInstruction, PriceWorking
from apps.wem.balancing.selectors.offers import Cutoff, PlacedDay, placed_on
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.forecasting import OutlookInputs
from apps.wem.rules.balancing.order import MeritOrder, fill, rank
from apps.wem.rules.balancing.pricing import pricing_order
from apps.wem.rules.results import BalancingForecast, Rung


def prices() -> QuerySet[BalancingPrice]:
    """Newest first."""
    return BalancingPrice.objects.order_by("-interval_start_at")


def prices_on(day: date) -> list[BalancingPrice | None]:
    by_number = {price.number: price for price in BalancingPrice.objects.filter(trading_date=day)}
    return [by_number.get(number) for number in wem_time.NUMBERS]


def workings_of(start: datetime) -> list[PriceWorking]:
    """Oldest first."""
    return list(PriceWorking.objects.filter(interval_start_at=start).order_by("id"))


def latest_forecasts() -> list[BalancingForecast]:
    run = _latest_run()
    return [run.outlook.forecast(index, run.made_at) for index in range(len(run.outlook.prices))] if run else []


def forecasts_of(start: datetime) -> list[BalancingForecast]:
    """Every forecast of one interval, oldest first."""
    runs = ForecastRun.objects.filter(interval_start_at__range=(start - 2 * wem_time.DAY, start))
    return [
        run.outlook.forecast(index, run.made_at)
        for run in runs.defer("inputs").order_by("interval_start_at")
        if (index := run.outlook.index_of(start)) is not None
    ]


def dispatch_at(start: datetime) -> Dispatch | None:
    return Dispatch.objects.filter(interval_start_at=start).first()


def dispatches_on(day: date) -> QuerySet[Dispatch]:
    first_and_last = wem_time.day_start(day), wem_time.day_end(day) - wem_time.INTERVAL
    return Dispatch.objects.filter(interval_start_at__range=first_and_last).order_by("interval_start_at")


def merit_order(start: datetime, pricing: bool = False) -> list[Rung]:
    """The BMO, or before the interval its latest forecast; or else the Pricing BMO. Empty if there is none."""
    dispatch = dispatch_at(start)
    if pricing:
        workings = workings_of(start)
        return (pricing_order(dispatch.forecast_order, workings[-1].observed) or []) if dispatch and workings else []
    order = dispatch.order if dispatch else next((order for _, order in _forecast_orders(only=start)), None)
    return [rung for rung in order.rungs if rung.mw] if order else []


def forecast_quantities(participants: Collection[str]) -> dict[str, dict[datetime, Decimal]]:
    """The end-of-interval MW that the latest forecast expects of each of their facilities (7A.3.1(c))."""
    expected: dict[str, dict[datetime, Decimal]] = defaultdict(dict)
    owned: dict[date, set[str]] = {}
    for forecast, order in _forecast_orders():
        day = wem_time.trading_date_at(forecast.interval_start)
        if day not in owned:
            owned[day] = set(codes_of(participants, day))
        if forecast.load_mw is not None:
            for code, mw in fill(order.rungs, forecast.load_mw).items():
                if code in owned[day]:
                    expected[code][forecast.interval_start] = mw
    return dict(sorted(expected.items()))


def codes_of(participants: Collection[str], day: date) -> list[str]:
    """Their Balancing Facilities."""
    registered = facilities.balancing_facilities_on(day)
    return sorted(code for code, facility in registered.items() if facility.participant in participants)


def targets_at(start: datetime) -> dict[str, Decimal]:
    """End-of-interval MW instructed."""
    dispatch = Dispatch.objects.filter(interval_start_at=start).defer("packed_order").first()
    return dispatch.instructed.target_mw if dispatch else {}


def out_of_merit(participants: Collection[str]) -> QuerySet[OutOfMeritInstruction]:
    """Newest first."""
    return OutOfMeritInstruction.objects.filter(participant__in=participants).order_by("-id")


def _latest_run() -> ForecastRun | None:
    return ForecastRun.objects.order_by("-interval_start_at").first()


def _forecast_orders(only: datetime | None = None) -> Iterator[tuple[BalancingForecast, MeritOrder]]:
    """The latest forecast's merit orders, made again from what it saw."""
    run = _latest_run()
    if run is None or run.inputs is None:
        return
    inputs = unpack(run.inputs, OutlookInputs)
    placed: dict[date, PlacedDay] = {}
    for index, outputs in enumerate(inputs.outputs):
        forecast = run.outlook.forecast(index, run.made_at)
        if only not in (None, forecast.interval_start):
            continue
        day, number = wem_time.trading_date_at(forecast.interval_start), wem_time.number_at(forecast.interval_start)
        if day not in placed:
            placed[day] = placed_on(day, Cutoff(inputs.last_submission, run.made_at))
        yield forecast, rank(placed[day][number - 1], dict(outputs))
