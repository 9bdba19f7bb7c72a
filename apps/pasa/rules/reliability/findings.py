"""What a reliability study finds. All of it but `ParticipantEnergy` is published."""

from datetime import date

from apps.core.frozen import Frozen, Labelled


class Kind(Labelled):
    RELIABILITY = "reliability"
    ENERGY_ADEQUACY = "energy_adequacy"
    TEN_YEAR_OUTLOOK = "ten_year_outlook"

    @property
    def title_text(self) -> str:
        return TITLES[self]


TITLES = {
    Kind.RELIABILITY: "Reliability assessment",
    Kind.ENERGY_ADEQUACY: "Energy adequacy projection",
    Kind.TEN_YEAR_OUTLOOK: "Ten-year outlook",
}


class Scenario(Labelled):
    """The conditions that the energy adequacy projection studies (NER 3.7C(l))."""

    NORMAL = "normal"
    DROUGHT = "drought"
    FUEL_SHORTAGE = "fuel_shortage"


class Finding(Frozen, frozen=True):
    """A region over a month or a financial year, or over the `days` of one that the study covers.

    `low_mwh` and `high_mwh` bound the expected unserved energy with 95% confidence. Capacities are daily means, and
    `available_mwh` is what scheduled generators could produce within their availability and energy limits.
    """

    scenario: Scenario
    region: str
    period: str
    days: int
    demand_mwh: float
    unserved_mwh: float
    low_mwh: float
    high_mwh: float
    unserved_percent: float
    loss_of_load_hours: float
    loss_of_load_percent: float
    peak_poe10_mw: float
    peak_poe50_mw: float
    scheduled_mw: float
    storage_mw: float
    storage_mwh: float
    intermittent_mw: float
    import_limit_mw: float
    available_mwh: float
    fails_standard: bool = False


class Shortfall(Frozen, frozen=True):
    """A region that fails the reliability standard in a financial year, written like "2025-26" (NER 3.9.3C(a))."""

    region: str
    financial_year: str
    unserved_mwh: float
    unserved_percent: float
    standard_percent: float


class PlantChange(Frozen, frozen=True):
    """Capacity that comes, or if negative goes, from a date (NER 3.13.3(q)(2), (3))."""

    duid: str
    region: str
    fuel: str
    from_date: date
    change_mw: float
    cause: str


class ParticipantEnergy(Frozen, frozen=True):
    """What a participant's generators could produce over the projection (NER 3.7C(r)). It is confidential."""

    participant: str
    scenario: Scenario
    available_mwh: float


class Findings(Frozen, frozen=True):
    standard_percent: float
    samples: int
    years: tuple[Finding, ...]
    months: tuple[Finding, ...] = ()
    changes: tuple[PlantChange, ...] = ()
    energies: tuple[ParticipantEnergy, ...] = ()
    warnings: tuple[str, ...] = ()

    def failures_under_stress(self) -> list[Finding]:
        return [year for year in self.years if year.fails_standard and year.scenario != Scenario.NORMAL]

    def shortfalls(self) -> list[Shortfall]:
        """The standard is judged under normal conditions."""
        return [
            Shortfall(year.region, year.period, year.unserved_mwh, year.unserved_percent, self.standard_percent)
            for year in self.years
            if year.fails_standard and year.scenario == Scenario.NORMAL
        ]
