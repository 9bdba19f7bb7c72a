"""Theoretical energy schedules (6.15), and the energy that each offered pair could have given (6.17.3 to 6.17.5A)."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import accumulate

from apps.core.frozen import Frozen
from apps.wem.rules.merit.ramping import HOURS, energy_towards
from apps.wem.rules.standing import ZERO

Pair = tuple[Decimal, Decimal]  # a loss factor adjusted price, and MW
Room = tuple[
    Decimal | None, Decimal
]  # the most MWh that a pair can take, if it has a limit, and its price of compensation


class Curve(Frozen, frozen=True):
    """An offer against the balancing price. `pairs` are cheapest first."""

    pairs: list[Pair]
    price: Decimal
    start_mw: Decimal
    ramp_mw_per_minute: Decimal

    def energy_at(self, mw: Decimal) -> Decimal:
        return energy_towards(mw, self.start_mw, self.ramp_mw_per_minute)

    def steps(self) -> list[tuple[Decimal, Decimal, Decimal]]:
        """Each pair's price, and the MW at its bottom and its top."""
        tops = accumulate(mw for _, mw in self.pairs)
        return [(price, top - mw, top) for (price, mw), top in zip(self.pairs, tops, strict=True)]


class Scheduled(Curve, frozen=True):
    """A scheduled generator or the portfolio. `available_mw` is None unless there is an outage."""

    available_mw: Decimal | None

    def schedules(self) -> tuple[Decimal, Decimal]:
        """The maximum counts pairs at the balancing price, and the minimum does not."""
        cheaper = marginal = ZERO
        for price, mw in self.pairs:
            if price < self.price:
                cheaper += mw
            elif price == self.price:
                marginal += mw
        least = self.energy_at(cheaper)
        most = self.energy_at(cheaper + marginal) if marginal else least
        if self.available_mw is not None:
            least = min(least, self.available_mw * HOURS)
        return most, least

    def room_above(self) -> Iterator[Room]:
        for price, bottom, top in self.steps():
            if price > self.price:
                yield self.energy_at(top) - self.energy_at(bottom), price - self.price

    def room_below(self) -> Iterator[Room]:
        """Downwards from the balancing price, or from the available capacity if that is lower."""
        for price, bottom, top in reversed(self.steps()):
            usable = top if self.available_mw is None else min(top, self.available_mw)
            if price < self.price and usable > bottom:
                yield self.energy_at(usable) - self.energy_at(bottom), self.price - price


class NonScheduled(Curve, frozen=True):
    """A generator that gives what the weather allows, and offers one pair."""

    sent_out_mwh: Decimal
    potential_mwh: Decimal | None

    @property
    def offer_price(self) -> Decimal:
        return self.pairs[0][0]

    def schedules(self) -> tuple[Decimal, Decimal]:
        """Out of merit it should have ramped down to nothing. In merit it should not have been curtailed."""
        most = self.sent_out_mwh if self.offer_price <= self.price else self.energy_at(ZERO)
        if self.potential_mwh is not None and self.offer_price < self.price:
            return most, self.potential_mwh
        return most, self.sent_out_mwh

    def room_above(self) -> Iterator[Room]:
        yield None, self.offer_price - self.price

    def room_below(self) -> Iterator[Room]:
        yield None, self.price - self.offer_price
