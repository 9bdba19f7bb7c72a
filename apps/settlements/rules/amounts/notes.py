"""What a reader of a day's amounts should know: estimates, unaccounted-for energy, and what was left unsettled."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from apps.core.frozen import Frozen, Labelled
from apps.core.market_time import PERIODS_PER_DAY
from apps.metering.rules.energy import Quality
from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.energy import WH_PER_MWH
from apps.settlements.rules.amounts.series import six_places
from apps.settlements.rules.lines import Account, Kind, Line


class Topic(Labelled):
    ESTIMATED = "estimated"
    UFE = "ufe"
    UNALLOCATED = "unallocated"
    MISSING_PRICES = "missing_prices"
    SUSPENDED = "suspended"


class Note(Frozen, frozen=True):
    """With a `participant` it is confidential to them. `subject` is a method of estimating, an area or a region."""

    topic: Topic
    text: str
    participant: str | None = None
    subject: str = ""
    energy_mwh: Decimal | None = None
    amount: Decimal | None = None


def notes_on(day: Day, lines: Sequence[Line]) -> tuple[Note, ...]:
    return (*_missing_prices(day), *_estimates(day), *_suspensions(day), *_unaccounted(day), *_unallocated(lines))


def _missing_prices(day: Day) -> Iterator[Note]:
    if missing := PERIODS_PER_DAY - len(day.intervals):
        yield Note(Topic.MISSING_PRICES, f"No prices, and so no settlement, for {missing} of the day's 288 intervals.")
    for region in sorted({*day.regions, *(point.region for point in day.points)}):
        if more := len(day.intervals) - int(day.is_priced[region].sum()):
            text = f"No prices in {region}, and so no settlement, for {more} of the intervals that were dispatched."
            yield Note(Topic.MISSING_PRICES, text, subject=region)


def _estimates(day: Day) -> Iterator[Note]:
    metered = day.given.metered
    is_estimated = (metered.quality == Quality.ESTIMATED) & day.energy.is_settled
    totals_wh: dict[tuple[str, str], float] = defaultdict(float)
    for row in is_estimated.any(axis=1).nonzero()[0]:
        point, energy_wh = day.points[row], metered.consumed_wh[row] + metered.sent_out_wh[row]
        totals_wh[point.participant or "", point.estimated_by] += energy_wh[is_estimated[row]].sum()
    for (participant, method), wh in sorted(totals_wh.items()):
        mwh = six_places(wh / WH_PER_MWH)
        text = f"{mwh:,.3f} MWh had no meter data and is estimated (NER 3.15.12(b))"
        yield Note(Topic.ESTIMATED, f"{text}: {method}." if method else f"{text}.", participant, method, mwh)


def _suspensions(day: Day) -> Iterator[Note]:
    for participant in sorted({span.subject for span in day.terms.suspensions}):
        text = "While suspended, load in local areas is settled as unaccounted-for energy (NER 3.15.5)."
        yield Note(Topic.SUSPENDED, text, participant)


def _unaccounted(day: Day) -> Iterator[Note]:
    for name, area in day.energy.areas.items():
        if mwh := six_places(area.ufe.sum()):
            text = f"Unaccounted-for energy in {name} is {mwh:,.3f} MWh (NER 3.15.5)."
            yield Note(Topic.UFE, text, subject=name, energy_mwh=mwh)
        if unshared := six_places(area.ufe[area.admela == 0].sum()):
            text = f"{name} had no load to share {unshared:,.3f} MWh among, so its value is in the region's residue."
            yield Note(Topic.UFE, text, subject=name)
        if unknown := int((~area.is_measured & (area.adme != 0)).sum()):
            text = f"{name} has no boundary data, and so no unaccounted-for energy, for {unknown} of the intervals."
            yield Note(Topic.UFE, text, subject=name)


def _unallocated(lines: Sequence[Line]) -> Iterator[Note]:
    amounts: dict[str, Decimal] = defaultdict(Decimal)
    for line in lines:
        if line.account == Account.UNALLOCATED:
            amounts["" if line.kind == Kind.FCAS_RECOVERY else line.region] += line.amount
    for region, amount in sorted(amounts.items()):
        dollars = f"{'-' if amount < 0 else ''}${abs(amount):,.2f}"
        cause = (
            f"{region} has no network provider for its residues" if region else "There was nobody to charge for FCAS"
        )
        yield Note(Topic.UNALLOCATED, f"{cause}, so {dollars} is unallocated.", subject=region, amount=amount)
