"""Why two versions of a day differ for one participant. Of others' data it names only market-wide totals."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from apps.core import market_time
from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.energy import WH_PER_MWH
from apps.settlements.rules.amounts.families import all_series
from apps.settlements.rules.amounts.inputs import interval_end, unpack_input
from apps.settlements.rules.amounts.series import Floats, zeros
from apps.settlements.rules.charges import Charge
from apps.settlements.rules.lines import Kind

MOST_OF_A_KIND = 20
SAME_MWH = 1e-9
SHARED = {
    Kind.FCAS_RECOVERY: "Other participants' energy changed, and with it the shares of FCAS costs.",
    Kind.INTRA_REGIONAL_RESIDUE: "Metered energy changed in the market, and with it the intra-regional residue.",
}


def causes(packed_before: bytes, packed_after: bytes, participant: str) -> list[str]:
    before, after = Day(unpack_input(packed_before)), Day(unpack_input(packed_after))
    found = []
    for finder in (_readings, _standing_data, _prices, _unaccounted, _terms, _shared):
        each = list(finder(before, after, participant))
        found += each[:MOST_OF_A_KIND]
        if len(each) > MOST_OF_A_KIND:
            found.append(f"There are {len(each) - MOST_OF_A_KIND:,} more changes like the last.")
    return found


def _own_rows(day: Day, participant: str) -> list[int]:
    return [row for holder, rows in day.rows.items() if holder.participant == participant for row in rows]


def _metered_mwh(day: Day, participant: str) -> dict[str, Floats]:
    """For each NMI, a row consumed and a row sent out."""
    metered = day.given.metered
    by_nmi: dict[str, Floats] = defaultdict(lambda: zeros(2))
    for row in _own_rows(day, participant):
        both_wh = np.array([metered.consumed_wh[row], metered.sent_out_wh[row]])
        by_nmi[day.points[row].nmi] += both_wh / WH_PER_MWH * day.is_priced[day.points[row].region]
    return by_nmi


def _readings(before: Day, after: Day, participant: str) -> Iterator[str]:
    old, new = _metered_mwh(before, participant), _metered_mwh(after, participant)
    for nmi in sorted({*old, *new}):
        for name, was, now in zip(("consumed", "sent out"), old[nmi], new[nmi], strict=True):
            if count := int((abs(was - now) > SAME_MWH).sum()):
                totals = f"from {was.sum():,.3f} to {now.sum():,.3f} MWh in all"
                yield f"Meter {nmi}: energy {name} changed in {_intervals(count)}, {totals}."


def _standing_data(before: Day, after: Day, participant: str) -> Iterator[str]:
    def described(day: Day) -> dict[str, set[str]]:
        by_nmi = defaultdict(set)
        for row in _own_rows(day, participant):
            point = day.points[row]
            factors = f"TLF {point.generation_tlf:.4f} sending and {point.load_tlf:.4f} consuming, DLF {point.dlf:.4f}"
            by_nmi[point.nmi].add(f"{factors}, {point.local_area or 'transmission'}, {day.given.roles[row].label}")
        return by_nmi

    old, new = described(before), described(after)
    for nmi in sorted(old.keys() & new.keys()):
        if old[nmi] != new[nmi]:
            yield f"Meter {nmi} had {'; '.join(sorted(old[nmi]))}. It now has {'; '.join(sorted(new[nmi]))}."


def _prices(before: Day, after: Day, participant: str) -> Iterator[str]:
    if added := len(after.intervals.keys() - before.intervals.keys()):
        yield f"Prices were added for {_intervals(added)}."
    for column in sorted(before.intervals.keys() & after.intervals.keys()):
        when = market_time.show(interval_end(after.given.metered.day, column + 1))
        for region, prices in after.intervals[column].prices.items():
            for service, was in before.intervals[column].prices.get(region, {}).items():
                if was != (now := prices[service]):
                    name = f"{region} {service.label.lower()}"
                    yield f"The {name} price for {when} was revised from ${was:,.2f} to ${now:,.2f}."


def _unaccounted(before: Day, after: Day, participant: str) -> Iterator[str]:
    areas = {after.points[row].local_area or "" for row in _own_rows(after, participant)}
    for name in sorted(areas & before.energy.areas.keys()):
        was, now = before.energy.areas[name], after.energy.areas[name]
        if _differ(was.ufe, now.ufe):
            yield f"Unaccounted-for energy in {name} went from {was.ufe.sum():,.3f} to {now.ufe.sum():,.3f} MWh."
        elif now.ufe.any() and _differ(was.admela, now.admela):
            yield f"The load that shares unaccounted-for energy in {name} changed."


def _terms(before: Day, after: Day, participant: str) -> Iterator[str]:
    def own(day: Day) -> dict[str, object]:
        terms = day.terms
        deals = [deal for deal in terms.reallocations if participant in (deal.credited, deal.debited)]
        return {
            "The contribution factors for regulation": terms.factors,
            "The rates of participant fees": terms.fees,
            "Your nomination as a network provider": [span for span in terms.providers if span.value == participant],
            "The period of your suspension": [span for span in terms.suspensions if span.subject == participant],
            **{f"Reallocation {deal.number}": deal for deal in deals},
            **{each.charge.title: each for each in terms.charges if _bears_on(each.charge, participant)},
        }

    old, new = own(before), own(after)
    for name in old | new:
        if old.get(name) != new.get(name):
            yield (
                f"{name} changed."
                if name in old and name in new
                else f"{name} was {'added' if name in new else 'removed'}."
            )


def _shared(before: Day, after: Day, participant: str) -> Iterator[str]:
    """Amounts that depend on everyone's meters."""

    def of_others(day: Day) -> Floats:
        rows = [row for holder, rows in day.rows.items() if holder.participant != participant for row in rows]
        return np.array([day.energy.ace[rows].sum(axis=0), day.energy.asoe[rows].sum(axis=0)])

    def own(day: Day) -> dict[Kind, Floats]:
        dollars: dict[Kind, Floats] = defaultdict(zeros)
        for series in all_series(day):
            if series.key.participant == participant:
                dollars[series.key.kind] += series.dollars
        return dollars

    if _differ(of_others(before), of_others(after)):
        old, new = own(before), own(after)
        yield from (text for kind, text in SHARED.items() if _differ(old[kind], new[kind]))


def _differ(was: Floats, now: Floats) -> bool:
    return bool((abs(was - now) > SAME_MWH).any())


def _intervals(count: int) -> str:
    return "1 interval" if count == 1 else f"{count} intervals"


def _bears_on(charge: Charge, participant: str) -> bool:
    return bool(charge.recoveries) or any(amount.participant == participant for amount in charge.amounts)
