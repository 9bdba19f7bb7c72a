"""Every family of trading amounts. A new one is a module, a row here, and a pool in `rounding`."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from apps.settlements.rules.amounts import charges, fcas_payments, fcas_recovery, fees, reallocations, residues, spot
from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.series import Key, Series, Step
from apps.settlements.rules.lines import CHARGED, Kind


class Family(NamedTuple):
    """`explain` gives the working of one of its `amounts` in one column."""

    kinds: tuple[Kind, ...]
    amounts: Callable[[Day], Iterable[Series]]
    explain: Callable[[Day, Key, int], Iterable[Step]]


FAMILIES = (
    Family((Kind.ENERGY_SALES, Kind.ENERGY_PURCHASES, Kind.NETWORK_SERVICE), spot.amounts, spot.explain),
    Family((Kind.FCAS_PAYMENT,), fcas_payments.amounts, fcas_payments.explain),
    Family((Kind.FCAS_RECOVERY,), fcas_recovery.amounts, fcas_recovery.explain),
    Family((Kind.INTER_REGIONAL_RESIDUE, Kind.INTRA_REGIONAL_RESIDUE), residues.amounts, residues.explain),
    Family((Kind.REALLOCATION,), reallocations.amounts, reallocations.explain),
    Family(tuple(CHARGED), charges.amounts, charges.explain),
    Family((Kind.PARTICIPANT_FEE,), fees.amounts, fees.explain),
)


def all_series(day: Day) -> list[Series]:
    """Those with any money or energy, in the order of a statement."""
    every = (series for family in FAMILIES for series in family.amounts(day))
    used = [each for each in every if each.dollars.any() or (each.energy_mwh is not None and each.energy_mwh.any())]
    return sorted(used, key=lambda series: series.key.order)


def family_of(kind: Kind) -> Family:
    return next(family for family in FAMILIES if kind in family.kinds)
