"""Judges the lines of a medium-term offer, and lays them over what was offered before."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise

from dateutil.relativedelta import relativedelta

from apps.core.errors import Problem
from apps.core.frozen import Frozen
from apps.pasa.rules.reliability.offers import DAY, Offer, Span, overlay, sunday_of

MOST_ENTRIES = 100_000
YEARS_AHEAD = 11
LARGEST_MWH = 1e9
CLAUSE = "3.7.2(d)"


class Entry(Frozen, frozen=True):
    """A line of an offer. What it leaves out stays as it was, and `place` starts the source of its faults.

    An energy limit is for each week that the dates touch. `unlimited` lifts those weeks' limits.
    """

    duid: str
    first_date: date
    last_date: date
    availability_mw: float | None = None
    weekly_energy_mwh: float | None = None
    unlimited: bool = False
    forced_outage_percent: float | None = None
    place: str = ""

    def problem(self, field: str, detail: str) -> Problem:
        return Problem(self.place + field, detail, CLAUSE)

    def availability(self, today: date) -> Span | None:
        if self.availability_mw is None:
            return None
        return Span(max(self.first_date, today), self.last_date, self.availability_mw)

    def energy(self, today: date) -> Span | None:
        if self.weekly_energy_mwh is None and not self.unlimited:
            return None
        return Span(sunday_of(max(self.first_date, today)), sunday_of(self.last_date) + 6 * DAY, self.weekly_energy_mwh)


def problems_of(entry: Entry, capacities_mw: Mapping[str, float], today: date) -> Iterator[Problem]:
    """`capacities_mw` has the units for which the sender may offer."""
    if entry.duid not in capacities_mw:
        yield entry.problem("duid", f'"{entry.duid[:20]}" is not one of your scheduled units or links.')
    elif not 0 <= (entry.availability_mw or 0) <= capacities_mw[entry.duid]:
        detail = f"Offer from 0 to {entry.duid}'s registered {capacities_mw[entry.duid]:,g} MW."
        yield entry.problem("availability_mw", detail)
    if entry.last_date < entry.first_date:
        yield entry.problem("last_date", f"The last day cannot come before the first, {entry.first_date}.")
    elif entry.last_date < today:
        yield entry.problem("last_date", f"{entry.last_date} has passed. The trading day is {today}.")
    elif entry.last_date > today + relativedelta(years=YEARS_AHEAD):
        yield entry.problem("last_date", f"Offer no more than {YEARS_AHEAD} years ahead.")
    if not 0 <= (entry.weekly_energy_mwh or 0) <= LARGEST_MWH:
        yield entry.problem("weekly_energy_mwh", f"Give a limit from 0 to {LARGEST_MWH:,.0f} MWh.")
    elif entry.unlimited and entry.weekly_energy_mwh is not None:
        yield entry.problem("weekly_energy_mwh", "Give a limit or lift it, not both.")
    if not 0 <= (entry.forced_outage_percent or 0) <= 100:
        yield entry.problem("forced_outage_percent", "Give a rate from 0 to 100%.")
    values = (entry.availability_mw, entry.weekly_energy_mwh, entry.forced_outage_percent)
    if all(value is None for value in values) and not entry.unlimited:
        yield entry.problem("availability_mw", "Give an availability, an energy limit or a forced outage rate.")


def contradictions(entries: Sequence[Entry], today: date) -> Iterator[Problem]:
    """Among one unit's lines: two that give a day, a week or the outage rate different values."""
    for field, span_of in (("availability_mw", Entry.availability), ("weekly_energy_mwh", Entry.energy)):
        spans = [(span, entry) for entry in entries if (span := span_of(entry, today))]
        reaching: Span | None = None
        for span, entry in sorted(spans, key=lambda pair: pair[0].first_date):
            if reaching and span.first_date <= reaching.last_date and span.value != reaching.value:
                yield entry.problem(field, f"Another line gives {entry.duid} a different value on {span.first_date}.")
            if reaching is None or span.last_date > reaching.last_date:
                reaching = span
    for before, entry in pairwise(entry for entry in entries if entry.forced_outage_percent is not None):
        if before.forced_outage_percent != entry.forced_outage_percent:
            yield entry.problem("forced_outage_percent", f"Another line gives {entry.duid} a different rate.")


def amended(offer: Offer, entries: Sequence[Entry], today: date) -> Offer:
    """The offer with one unit's lines laid over it. Spans that ended before this week are left to older versions."""

    def current(spans: Sequence[Span]) -> list[Span]:
        return [span for span in spans if span.last_date >= sunday_of(today)]

    rates = [entry.forced_outage_percent for entry in entries if entry.forced_outage_percent is not None]
    return Offer(
        overlay(current(offer.availability_mw), filter(None, (entry.availability(today) for entry in entries))),
        overlay(current(offer.weekly_energy_mwh), filter(None, (entry.energy(today) for entry in entries))),
        rates[0] if rates else offer.forced_outage_percent,
    )


def entries_of(duid: str, offer: Offer, today: date) -> list[Entry]:
    """The lines that would make what is left of an offer."""
    lines = [Entry(duid, span.first_date, span.last_date, span.value) for span in offer.availability_mw]
    lines += [Entry(duid, span.first_date, span.last_date, None, span.value) for span in offer.weekly_energy_mwh]
    if offer.forced_outage_percent is not None:
        lines.append(Entry(duid, today, today, forced_outage_percent=offer.forced_outage_percent))
    return sorted((line for line in lines if line.last_date >= today), key=lambda line: line.first_date)
