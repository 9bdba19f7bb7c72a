"""Forecasts as pre-dispatch and PASA take them."""

from apps.core.frozen import Frozen

# How many standard deviations the 10% and 90% levels lie from the middle of a normal distribution.
POE_DEVIATIONS = 1.2815515655446004


class DemandOutlook(Frozen, frozen=True):
    """A region's demand at 10%, 50% and 90% probability of exceedance, with a value for each instant asked for.

    Demand is as dispatch takes it: it leaves out scheduled loads, losses, and what non-scheduled generation supplies.
    """

    poe10_mw: tuple[float, ...]
    poe50_mw: tuple[float, ...]
    poe90_mw: tuple[float, ...]
    non_scheduled_mw: tuple[float, ...]
    levels_crossed: bool = False  # a supplied 10% or 90% level lay on the wrong side, and was moved to the 50%


class ResponseStep(Frozen, frozen=True):
    """MW more that stop drawing once the price reaches `price`. A step at the cap is reliability response."""

    price: float
    mw: float
