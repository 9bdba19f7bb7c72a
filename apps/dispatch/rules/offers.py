"""Bids as the engine's offers."""

from decimal import Decimal
from functools import lru_cache

from apps.bidding.rules.bids import PeriodBid, referred_price
from apps.core.products import PriceLimits, UnitKind
from apps.dispatch.engine.inputs import EnergyOffer, FastStartProfile, FcasOffer
from apps.registration.rules.units import RegisteredUnit


def energy_offer(bid: PeriodBid, unit: RegisteredUnit, limits: PriceLimits) -> EnergyOffer:
    """Prices are referred to the regional reference node, except a link's, which are margins (NER 3.8.6A(f)).

    A bid can outlive a derating, so its MW are held to the capacity now registered.
    """
    capacity_mw, fixed_load_mw = unit.capability.capacity_mw(bid.direction), bid.periods.fixed_load_mw
    loss_factor = Decimal(1) if unit.kind == UnitKind.LINK else unit.loss_factors.of(bid.direction)
    return EnergyOffer(
        direction=bid.direction,
        prices=_referred_prices(bid.price_cents, loss_factor, limits),
        band_mw=bid.periods.band_mw,
        max_avail_mw=min(bid.periods.max_avail_mw, capacity_mw),
        ramp_up_mw_per_min=bid.periods.ramp_up_mw_per_min or 0.0,
        ramp_down_mw_per_min=bid.periods.ramp_down_mw_per_min or 0.0,
        fixed_load_mw=None if fixed_load_mw is None else min(fixed_load_mw, capacity_mw),
    )


@lru_cache(maxsize=8192)
def _referred_prices(price_cents: tuple[int, ...], loss_factor: Decimal, limits: PriceLimits) -> tuple[float, ...]:
    return tuple(float(referred_price(Decimal(cents).scaleb(-2), loss_factor, limits)) for cents in price_cents)


def fcas_offer(bid: PeriodBid, unit: RegisteredUnit) -> FcasOffer:
    return FcasOffer(
        service=bid.service,
        direction=bid.direction,
        prices=tuple(cents / 100 for cents in bid.price_cents),
        band_mw=bid.periods.band_mw,
        max_avail_mw=min(bid.periods.max_avail_mw, unit.capability.fcas_mw[bid.service]),
        enablement_min_mw=bid.periods.enablement_min_mw or 0.0,
        low_break_mw=bid.periods.low_break_mw or 0.0,
        high_break_mw=bid.periods.high_break_mw or 0.0,
        enablement_max_mw=bid.periods.enablement_max_mw or 0.0,
    )


def fast_start_profile(bids: list[PeriodBid]) -> FastStartProfile | None:
    for bid in bids:
        if profile := bid.fast_start:
            return FastStartProfile(profile.min_load_mw, profile.t1_min, profile.t2_min, profile.t3_min, profile.t4_min)
    return None
