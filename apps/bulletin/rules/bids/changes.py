"""What a rebid changed, in words, and which version made plant inflexible."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby, pairwise

from apps.bidding.rules.bids import InflexibilityProfile, PeriodRange, range_holding
from apps.core.frozen import Frozen
from apps.core.market_time import PERIODS_PER_DAY, period_end

MOST_SPELLS = 6
QUANTITIES = {
    "max_avail_mw": ("availability", "MW"),
    "ramp_up_mw_per_min": ("ramp up", "MW/min"),
    "ramp_down_mw_per_min": ("ramp down", "MW/min"),
    "fixed_load_mw": ("fixed loading", "MW"),
    "pasa_avail_mw": ("PASA availability", "MW"),
    "recall_hours": ("recall", "h"),
    "energy_limit_mwh": ("energy limit", "MWh"),
    "enablement_min_mw": ("enablement minimum", "MW"),
    "low_break_mw": ("low break point", "MW"),
    "high_break_mw": ("high break point", "MW"),
    "enablement_max_mw": ("enablement maximum", "MW"),
}


class Version(Frozen, frozen=True):
    """A bid as it applies on one day."""

    prices: tuple[float, ...]
    ranges: tuple[PeriodRange, ...]
    reason: str = ""
    fast_start: InflexibilityProfile | None = None
    daily_energy_mwh: float | None = None


class Spell(Frozen, frozen=True):
    first: int
    last: int
    text: str
    mw: float = 0.0


def changed_spells(before: Version, after: Version) -> list[Spell]:
    """Each run of periods that changed in the same way."""
    parts = (*before.ranges, *after.ranges)
    starts = sorted({part.first for part in parts} | {part.last + 1 for part in parts})
    spells: list[Spell] = []
    for first, following in pairwise(starts):
        old, new = range_holding(before.ranges, first), range_holding(after.ranges, first)
        text = "; ".join(_differences(old, new, after.prices))
        if spells and spells[-1].text == text:
            first = spells.pop().first
        spells.append(Spell(first, following - 1, text))
    return [spell for spell in spells if spell.text]


def in_words(before: Version, after: Version, spells: Sequence[Spell], day: date) -> tuple[str, ...]:
    lines = [f"{_times(spell, day)}: {spell.text}" for spell in spells[:MOST_SPELLS]]
    if len(spells) > MOST_SPELLS:
        lines.append(f"And {len(spells) - MOST_SPELLS} more, until {period_end(day, spells[-1].last):%H:%M}")
    if before.prices != after.prices:
        lines.append("Band prices changed")
    if before.fast_start != after.fast_start:
        lines.append("Fast-start profile changed")
    if before.daily_energy_mwh != after.daily_energy_mwh:
        lines.append(f"Daily energy {_amount(before.daily_energy_mwh)} → {_amount(after.daily_energy_mwh)} MWh")
    return tuple(lines)


def inflexible_spells(versions: Sequence[Version]) -> list[Spell]:
    """The last version's fixed loading. Each period has the reason of the version that set it to that level."""
    if all(part.fixed_load_mw is None for part in versions[-1].ranges):
        return []
    spells = []
    for (mw, reason), run in groupby(range(1, PERIODS_PER_DAY + 1), lambda period: _fixed(versions, period)):
        if mw is not None:
            periods = list(run)
            spells.append(Spell(periods[0], periods[-1], reason, mw))
    return spells


def _fixed(versions: Sequence[Version], period: int) -> tuple[float | None, str]:
    level_mw, reason = None, ""
    for version in versions:
        part = range_holding(version.ranges, period)
        mw = part.fixed_load_mw if part else None
        if mw != level_mw:
            level_mw, reason = mw, version.reason
    return level_mw, reason


def _differences(old: PeriodRange | None, new: PeriodRange | None, prices: Sequence[float]) -> Iterator[str]:
    if old is None or new is None:
        if old is not new:
            yield "periods added" if new else "periods left out"
        return
    moves = [
        f"{new_mw - old_mw:+g} MW at {'-' if price < 0 else ''}${abs(price):,.2f}"
        for price, old_mw, new_mw in zip(prices, old.band_mw, new.band_mw, strict=True)
        if old_mw != new_mw
    ]
    if moves:
        yield ", ".join(moves)
    for field, (name, unit) in QUANTITIES.items():
        if getattr(old, field) != getattr(new, field):
            yield f"{name} {_amount(getattr(old, field))} → {_amount(getattr(new, field))} {unit}"


def _amount(value: float | None) -> str:
    return "none" if value is None else f"{value:g}"


def _times(spell: Spell, day: date) -> str:
    first, last = (f"{period_end(day, period):%H:%M}" for period in (spell.first, spell.last))
    return first if first == last else f"{first} to {last}"
