"""Spells: weather and demand that a scenario, or the operator, lays over a region's usual ones."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from apps.core.frozen import Frozen, Labelled


class Element(Labelled):
    PEAK_C = "peak_c"
    WIND_M_PER_S = "wind_m_per_s"
    EXTRA_MW = "extra_mw"


class Spell(Frozen, frozen=True):
    """In full force after `start_at` and up to `end_at`. It builds for `ramp` before, and fades for as long after."""

    element: Element
    value: float
    start_at: datetime
    end_at: datetime | None
    ramp: timedelta = timedelta(0)

    def strength(self, at: datetime) -> float:
        """From 0 to 1."""
        if at <= self.start_at:
            away = self.start_at - at
        elif self.end_at and at > self.end_at:
            away = at - self.end_at
        else:
            return 1.0
        return max(1 - away / self.ramp, 0.0) if self.ramp else 0.0


def replaced(usual: float, spells: Iterable[Spell], element: Element, at: datetime) -> float:
    """The usual value, drawn towards each spell's. A later spell prevails."""
    for spell in spells:
        if spell.element == element:
            usual += spell.strength(at) * (spell.value - usual)
    return usual


def extra_mw(spells: Iterable[Spell], at: datetime) -> float:
    return sum(spell.strength(at) * spell.value for spell in spells if spell.element == Element.EXTRA_MW)
