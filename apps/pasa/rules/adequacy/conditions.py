"""Lack of reserve and low reserve conditions, and when a change in one deserves a notice (NER 4.8.5)."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import groupby

from apps.core import market_time
from apps.core.frozen import Frozen, Labelled
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.adequacy.horizons import DAY, HALF_HOUR
from apps.pasa.rules.adequacy.results import Result, Shortfall, level_of

LOW_RESERVE = 3
LENGTH = {Term.SHORT: HALF_HOUR, Term.MEDIUM: DAY}
SIGNIFICANT_SHIFT = {Term.SHORT: timedelta(hours=2), Term.MEDIUM: timedelta(days=14)}
SIGNIFICANT_MARGINS = 3
SIGNIFICANT_RATIO = 2
MOST_SPELLS_LISTED = 20
Spell = tuple[datetime, datetime]
MEANINGS = {
    1: "Reserve would not cover the two largest credible losses of supply.",
    2: "Reserve would not cover the largest credible loss of supply.",
    3: "Supply would not meet demand, and load would have to be shed.",
}


class Change(Labelled):
    DECLARED = "declared"
    UPDATED = "updated"
    CANCELLED = "cancelled"


class Condition(Frozen, frozen=True):
    """The worst level in a region, the spells at any level, and the tightest period at the worst."""

    level: int
    spells: tuple[Spell, ...]
    worst_end: datetime
    reserve_mw: int
    required_mw: int


class Outlook(Frozen, frozen=True):
    """A region over a trading day or, with no date, over the medium term.

    `margin_mw` is how far a forecast may wobble. `cautious_level` is the level with that much less reserve.
    """

    region: str
    trading_date: date | None
    condition: Condition | None
    cautious_level: int
    margin_mw: float


def outlooks(result: Result, margin_percent: float, at: datetime) -> Iterator[Outlook]:
    """Periods that have ended count for nothing."""
    to_come = [number for number, end in enumerate(result.ends) if end > at]
    for day, run in groupby(to_come, lambda number: result.dates[number] if result.term == Term.SHORT else None):
        numbers = list(run)
        for region, columns in result.regions.items():
            margin_mw = max(1.0, margin_percent / 100 * max(columns["demand_poe50_mw"][each] for each in numbers))
            cautious_level = max(
                level_of(columns["reserve_mw"][n] - margin_mw, columns["one_loss_mw"][n], columns["two_losses_mw"][n])
                for n in numbers
            )
            yield Outlook(region, day, _condition(result, region, numbers), cautious_level, margin_mw)


def change(term: Term, declared: Condition | None, outlook: Outlook, at: datetime) -> Change | None:
    """A worse level is told at once. A better one waits until reserve has cleared it by the margin."""
    found = outlook.condition
    if declared is None:
        return Change.DECLARED if found else None
    if found is None:
        return Change.CANCELLED if outlook.cautious_level < declared.level else None
    if found.level != declared.level:
        is_settled = found.level > declared.level or outlook.cautious_level < declared.level
        return Change.UPDATED if is_settled else None
    worsening_mw = declared.reserve_mw - found.reserve_mw
    moved_mw = abs(worsening_mw) if declared.worst_end > at else worsening_mw
    earlier, later = declared.spells[0][0] - found.spells[0][0], found.spells[-1][1] - declared.spells[-1][1]
    has_spread = max(earlier, later) > SIGNIFICANT_SHIFT[term]
    return Change.UPDATED if has_spread or moved_mw > SIGNIFICANT_MARGINS * outlook.margin_mw else None


def wording(term: Term, step: Change, outlook: Outlook, condition: Condition) -> tuple[str, str]:
    """A notice's title and body: the nature, extent and period of the condition (NER 4.8.5(a1))."""
    if term == Term.SHORT:
        level = f"level {condition.level} (LOR{condition.level})"
        name = f"Lack of reserve {level} in {outlook.region} on {outlook.trading_date}"
        basis = "the short term PASA, at the most probable demand"
    else:
        name = f"Low reserve condition in {outlook.region}"
        basis = "the medium term PASA, at the demand with a 10% probability of exceedance"
    title = f"{step.label}: {name}"
    if step == Change.CANCELLED:
        return title, f"The condition is no longer forecast by {basis}."
    show = market_time.show
    spells = [f"From {show(start)} to {show(end)}" for start, end in condition.spells[:MOST_SPELLS_LISTED]]
    if len(condition.spells) > MOST_SPELLS_LISTED:
        spells.append(f"and in {len(condition.spells) - MOST_SPELLS_LISTED} later spells")
    worst = f"in the half hour ending {show(condition.worst_end)}"
    if term == Term.MEDIUM:
        worst = f"at the peak of {market_time.trading_date_of(condition.worst_end)}"
    extent = f"Reserve falls to {condition.reserve_mw:,} MW {worst}, against {condition.required_mw:,} MW required."
    if condition.reserve_mw < 0:
        extent = f"The shortfall reaches {-condition.reserve_mw:,} MW {worst}."
    paragraphs = [
        f"{MEANINGS[condition.level]} This is forecast by {basis}.",
        "Reserve is lacking, in market time:\n" + "\n".join(spells),
        extent,
        "Participants are asked to review their availability, and network providers their outages.",
    ]
    return title, "\n\n".join(paragraphs)


def change_in_shortfall(declared: Shortfall | None, found: Shortfall | None) -> Change | None:
    """Expected unserved energy is an estimate, so it is updated only once it has doubled or halved."""
    if declared is None or found is None:
        return Change.DECLARED if found else Change.CANCELLED
    less_mwh, more_mwh = sorted((declared.unserved_mwh, found.unserved_mwh))
    return Change.UPDATED if more_mwh >= SIGNIFICANT_RATIO * less_mwh else None


def shortfall_wording(shortfall: Shortfall | None) -> str:
    if shortfall is None:
        return "The reliability assessment no longer shows a failure of the standard in this year."
    return (
        f"Expected unserved energy is {shortfall.unserved_mwh:,.0f} MWh, or {shortfall.unserved_percent:.4f}% of "
        f"demand. The reliability standard is {shortfall.standard_percent:g}% (NER 3.9.3C)."
    )


def _condition(result: Result, region: str, numbers: list[int]) -> Condition | None:
    columns = result.regions[region]
    least_level = 1 if result.term == Term.SHORT else LOW_RESERVE
    lacking = [number for number in numbers if columns["level"][number] >= least_level]
    if not lacking:
        return None
    worst = max(lacking, key=lambda number: (columns["level"][number], -columns["reserve_mw"][number]))
    level = columns["level"][worst]
    required_mw = {1: columns["two_losses_mw"][worst], 2: columns["one_loss_mw"][worst], 3: 0}[level]
    spells: list[Spell] = []
    for end in (result.ends[number] for number in lacking):
        start = end - LENGTH[result.term]
        if spells and spells[-1][1] == start:
            start = spells.pop()[0]
        spells.append((start, end))
    return Condition(level, tuple(spells), result.ends[worst], columns["reserve_mw"][worst], required_mw)
