"""What an assessment publishes. Nothing in it is about one unit."""

from datetime import date, datetime

from apps.core.frozen import Frozen
from apps.pasa.rules.adequacy.case import Term

Columns = dict[str, tuple[int, ...]]  # whole MW or MWh, with a value for each reported period

LEVEL_NAMES = {
    Term.SHORT: ("", "LOR1", "LOR2", "LOR3"),
    Term.MEDIUM: ("", "Thin", "Tight", "Low reserve"),
}


class Binding(Frozen, frozen=True):
    """A run of periods in which a constraint limits the reserve of `regions`, or cannot be met (NER 3.7.3(h)(5))."""

    constraint: str
    description: str
    start: datetime
    end: datetime
    regions: tuple[str, ...]
    violation_mw: int


class Shortfall(Frozen, frozen=True):
    """A region that is expected to fail the reliability standard in a financial year (NER 3.7.2(f)(6)(ii))."""

    region: str
    financial_year: str
    unserved_mwh: float
    unserved_percent: float
    standard_percent: float


class Result(Frozen, frozen=True):
    """A medium-term period is a trading day. Periods that end by `starts_at` are within pre-dispatch."""

    term: Term
    starts_at: datetime
    ends: tuple[datetime, ...]
    dates: tuple[date, ...]
    regions: dict[str, Columns]
    lines: dict[str, Columns] = {}
    bindings: tuple[Binding, ...] = ()
    peak_at: dict[str, tuple[datetime, ...]] = {}
    shortfalls: tuple[Shortfall, ...] = ()


def level_of(reserve_mw: float, one_loss_mw: float, two_losses_mw: float) -> int:
    """3 if load would be shed; 2 if it would be after the largest credible loss; 1 after the two largest; else 0."""
    if reserve_mw < 0:
        return 3
    if reserve_mw < one_loss_mw:
        return 2
    return 1 if reserve_mw < two_losses_mw else 0
