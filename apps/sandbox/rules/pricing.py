"""The ten band prices that an automatic bidder sets for a trading day."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from apps.bidding.rules.bids import CENT, to_cents
from apps.core import market_time
from apps.core.products import BANDS, RAISE_SERVICES, REGULATION, Direction, PriceLimits, Service, UnitKind
from apps.registration.rules.units import RegisteredUnit
from apps.sandbox.rules.chance import drift, jitter
from apps.sandbox.rules.fleet import FrequencyControl, Ladder

OWN_COST_SPREAD, FUEL_PRICE_SWING = 0.12, 0.08
# FCAS prices as multiples of a technology's `fcas.price`.
FCAS_STEPS = (0.1, 0.4, 1, 2.5, 6, 15, 40, 120, 500, 3000)
REGULATION_PREMIUM, RAISE_PREMIUM = 6, 1.8


def energy_prices(
    seed: int, ladder: Ladder, unit: RegisteredUnit, side: Direction, trading_date: date, limits: PriceLimits
) -> tuple[Decimal, ...]:
    """The ladder, scaled for the unit's own costs and the day's fuel prices, at the connection point."""
    fuel_prices = drift(seed, f"fuel/{unit.fuel}", market_time.trading_day_start(trading_date), 96)
    cost = 1 + OWN_COST_SPREAD * jitter(seed, f"cost/{unit.duid}") + FUEL_PRICE_SWING * fuel_prices
    loss_factor = Decimal(1) if unit.kind == UnitKind.LINK else unit.loss_factors.of(side)
    prices = [Decimal(price * cost) * loss_factor for price in ladder.prices]
    return rising_within(prices, to_cents(limits.floor * loss_factor), to_cents(limits.cap * loss_factor))


def fcas_prices(
    seed: int, control: FrequencyControl, duid: str, service: Service, limits: PriceLimits
) -> tuple[Decimal, ...]:
    price = control.price * (1 + 0.4 * jitter(seed, f"cost/{duid}/{service}"))
    if service in REGULATION:
        price *= REGULATION_PREMIUM
    if service in RAISE_SERVICES:
        price *= RAISE_PREMIUM
    return rising_within([Decimal(price * step) for step in FCAS_STEPS], Decimal(0), limits.cap)


def rising_within(prices: Sequence[Decimal], lowest: Decimal, highest: Decimal) -> tuple[Decimal, ...]:
    """Ten prices in whole cents, each above the last, moved no more than the limits demand."""
    bands = []
    for band, price in enumerate(prices):
        leaving_room = highest - (BANDS - 1 - band) * CENT
        bands.append(to_cents(min(max(price, lowest), leaving_room)))
        lowest = bands[-1] + CENT
    return tuple(bands)
