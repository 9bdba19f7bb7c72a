"""The Pricing BMO and the Balancing Price (7A.3.8 to 7A.3.13)."""

from datetime import date, datetime, time
from decimal import Decimal
from enum import StrEnum

from apps.core.frozen import Frozen
from apps.wem.rules import wem_time
from apps.wem.rules.balancing import ramping
from apps.wem.rules.balancing.order import MeritOrder, marginal, with_output
from apps.wem.rules.results import Rung

FINAL_AT = time(10)
LIKE_DAYS_BACK = 28


class Basis(StrEnum):
    """How a price was found."""

    READINGS = "readings"
    ESTIMATED_QUANTITY = "estimated_quantity"
    FORECAST_ORDER = "forecast_order"
    FORECASTS = "forecasts"
    SIMILAR_DAY = "similar_day"
    OPERATOR = "operator"

    @property
    def label(self) -> str:
        return EXPLANATIONS[self]

    @property
    def short_name(self) -> str:
        return self.value.replace("_", " ").capitalize()


EXPLANATIONS = {
    Basis.READINGS: "The Relevant Dispatch Quantity plus 1 MW, on the Pricing BMO (7A.3.10)",
    Basis.ESTIMATED_QUANTITY: "Readings were missing: the load forecast plus 1 MW, on the Pricing BMO (7A.3.13(a))",
    Basis.FORECAST_ORDER: (
        "Readings were missing: the Relevant Dispatch Quantity plus 1 MW, on the Forecast BMO (7A.3.13(a))"
    ),
    Basis.FORECASTS: "Readings were missing: the load forecast plus 1 MW, on the Forecast BMO (7A.3.13(a))",
    Basis.SIMILAR_DAY: "No merit order or no quantity: this interval's price on the latest like day (7A.3.13(c))",
    Basis.OPERATOR: "Set by the operator, as no rule gave a price",
}
BASES = {  # by whether there is a Pricing BMO, and a Relevant Dispatch Quantity
    (True, True): Basis.READINGS,
    (True, False): Basis.ESTIMATED_QUANTITY,
    (False, True): Basis.FORECAST_ORDER,
    (False, False): Basis.FORECASTS,
}


class Observed(Frozen, frozen=True):
    """With the merit order, all that a price is made from. A reading that is missing has no entry."""

    start_mw: dict[str, Decimal]
    end_mw: dict[str, Decimal]
    estimate_mw: Decimal | None
    minimum_price: Decimal
    non_scheduled_mw: Decimal = Decimal(0)  # with those in the portfolio


class Found(Frozen, frozen=True):
    price: Decimal
    basis: Basis
    quantity_mw: Decimal | None = None
    borrowed_from: date | None = None


def is_complete(order: MeritOrder, seen: Observed) -> bool:
    """Whether every reading that the price needs is in."""
    offering = _offering(order)
    return offering <= seen.end_mw.keys() and offering & order.ramps.keys() <= seen.start_mw.keys()


def pricing_order(order: MeritOrder, seen: Observed) -> list[Rung] | None:
    """Non-scheduled generators have their actual output, and MW that cannot be ramped away take the minimum price."""
    for code in _offering(order):
        if code not in (seen.start_mw if code in order.ramps else seen.end_mw):
            return None
    held, free = ramping.split(with_output(order, seen.end_mw), seen.start_mw)
    return [Rung(rung.facility, seen.minimum_price, rung.mw, rung.fuel) for rung in held] + free


def dispatch_quantity(order: MeritOrder, seen: Observed) -> Decimal | None:
    """The sum of every facility's output at the end, once each that offered any has been read."""
    if not seen.end_mw or not _offering(order) <= seen.end_mw.keys():
        return None
    return sum(seen.end_mw.values(), Decimal(0))


def _offering(order: MeritOrder) -> set[str]:
    return {rung.facility for rung in order.rungs if rung.mw}


def find_price(order: MeritOrder, seen: Observed) -> Found | None:
    """None if there is no merit order, or no quantity of any kind."""
    rungs, actual_mw = pricing_order(order, seen), dispatch_quantity(order, seen)
    quantity_mw = seen.estimate_mw if actual_mw is None else actual_mw
    if quantity_mw is None or (rung := marginal(rungs or order.rungs, quantity_mw)) is None:
        return None
    return Found(rung.price, BASES[bool(rungs), actual_mw is not None], quantity_mw)


def provisional_deadline(day: date) -> datetime:
    """The end of the next trading day (7A.3.8)."""
    return wem_time.day_end(day + wem_time.DAY)


def final_time(day: date) -> datetime:
    """The first business day after that of the provisional deadline."""
    return wem_time.on(wem_time.business_days_after(provisional_deadline(day).date(), 1), FINAL_AT)


def like_days(day: date) -> list[date]:
    """Among the four weeks before, latest first: the business days if it is one, and else the others."""
    earlier = (day - back * wem_time.DAY for back in range(1, LIKE_DAYS_BACK + 1))
    return [other for other in earlier if wem_time.is_business_day(other) == wem_time.is_business_day(day)]
