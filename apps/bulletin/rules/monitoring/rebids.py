"""What a rebid did to the capacity on offer in a period (NER 3.13.7(d)(2))."""

from collections.abc import Iterable

from apps.bulletin.rules.monitoring.prices import HIGH_PRICE
from apps.core.frozen import Frozen

HIGH_CENTS = int(HIGH_PRICE * 100)


class Offer(Frozen, frozen=True):
    """One interval of a bid, with prices at the regional reference node."""

    price_cents: tuple[int, ...]
    band_mw: tuple[float, ...]
    max_avail_mw: float

    @property
    def available_mw(self) -> float:
        return min(self.max_avail_mw, sum(self.band_mw))

    def mw_below(self, cents: int) -> float:
        """Availability is filled from the cheapest band."""
        bands = zip(self.price_cents, self.band_mw, strict=True)
        return min(self.max_avail_mw, sum(mw for price, mw in bands if price < cents))


class Effect(Frozen, frozen=True):
    """`moved_high_mw` is the part of `moved_up_mw` that went from under $5,000 to that or more."""

    withdrawn_mw: float
    moved_up_mw: float
    moved_high_mw: float


def effect(changes: Iterable[tuple[Offer, Offer]]) -> Effect | None:
    """The most in any interval, from each interval's offer before and after. None if it did neither."""
    withdrawn_mw = moved_up_mw = moved_high_mw = 0.0
    for before, after in changes:
        levels = {*before.price_cents, *after.price_cents}
        withdrawn_mw = max(withdrawn_mw, before.available_mw - after.available_mw)
        moved_up_mw = max(moved_up_mw, *(_moved_past(cents, before, after) for cents in levels))
        moved_high_mw = max(moved_high_mw, _moved_past(HIGH_CENTS, before, after))
    found = Effect(round(withdrawn_mw, 3), round(moved_up_mw, 3), round(moved_high_mw, 3))
    return found if found.withdrawn_mw or found.moved_up_mw else None


def _moved_past(cents: int, before: Offer, after: Offer) -> float:
    """MW that were below a price, and are still available but no longer below it."""
    return min(before.mw_below(cents), after.available_mw) - after.mw_below(cents)
