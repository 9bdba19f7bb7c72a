"""What is public about a settled day: unaccounted-for energy (NER 3.15.5(d)) and residues."""

from datetime import date, datetime
from typing import NamedTuple

from apps.settlements.amounts import selectors
from apps.settlements.amounts.models import SettledDay
from apps.settlements.rules.amounts.inputs import interval_end
from apps.settlements.rules.amounts.settling import AREA_TERMS
from apps.settlements.rules.lines import Kind


class AreaInterval(NamedTuple):
    interval_end: datetime
    local_area: str
    tme_mwh: float
    ddme_mwh: float
    adme_mwh: float
    ufe_mwh: float
    admela_mwh: float

    @property
    def ufe_percent(self) -> float | None:
        """What is added to each MWh consumed in the area."""
        return round(100 * self.ufe_mwh / self.admela_mwh, 6) if self.admela_mwh else None


class Residue(NamedTuple):
    """`subject` is a directional interconnector or a region."""

    interval_end: datetime
    kind: Kind
    subject: str
    amount: float


def day_or_latest(day: date | None) -> SettledDay | None:
    days = selectors.current_days()
    return (days.filter(day=day) if day else days).first()


def unaccounted_energy(settled: SettledDay) -> list[AreaInterval]:
    published = selectors.published_of(settled)
    return [
        AreaInterval(interval_end(settled.day, period), name, *(terms[term][index] for term in AREA_TERMS))
        for index, period in enumerate(published.periods)
        for name, terms in published.areas.items()
    ]


def residues(settled: SettledDay) -> list[Residue]:
    published = selectors.published_of(settled)
    kinds = {
        Kind.INTER_REGIONAL_RESIDUE: published.inter_regional,
        Kind.INTRA_REGIONAL_RESIDUE: published.intra_regional,
    }
    return [
        Residue(interval_end(settled.day, period), kind, subject, amounts[index])
        for index, period in enumerate(published.periods)
        for kind, by_subject in kinds.items()
        for subject, amounts in by_subject.items()
    ]


def area_totals(settled: SettledDay) -> list[AreaInterval]:
    """The whole day as though it were one interval."""
    published = selectors.published_of(settled)
    end = interval_end(settled.day, published.periods[-1])
    areas = published.areas.items()
    return [AreaInterval(end, name, *(sum(terms[term]) for term in AREA_TERMS)) for name, terms in areas]
