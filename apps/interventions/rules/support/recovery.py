"""Who bears an agreement's cost (NER 3.15.6A(c2) to (e))."""

from collections.abc import Mapping
from decimal import Decimal

from apps.core.money import to_cents
from apps.interventions.rules.support.payments import Earning
from apps.settlements.rules.charges import Amount, Basis, Charge, Recovery
from apps.settlements.rules.lines import Kind

RECOVERED = Kind.SUPPORT_SERVICE_RECOVERY
Factors = Mapping[str, Decimal]


def network_support(name: str, provider: str, earning: Earning, factors: Factors) -> list[Charge]:
    """Each region's customers bear its factor, (c8), and all customers the rest, (c9).

    They are two charges so that statements show them apart, (c3).
    """
    regional = to_cents(earning.dollars * sum(factors.values(), Decimal(0)))
    by_region = tuple(Recovery(RECOVERED, "3.15.6A(c8)", factor, (region,)) for region, factor in factors.items())
    parts = (
        ("regional benefit", regional, by_region),
        ("market-wide", earning.dollars - regional, (Recovery(RECOVERED, "3.15.6A(c9)"),)),
    )
    return [
        Charge(f"{name}, {part}", (_paid(provider, dollars, f"{earning.working}; the {part} part"),), recoveries)
        for part, dollars, recoveries in parts
        if dollars
    ]


def system_restart(name: str, provider: str, earning: Earning, factors: Factors) -> list[Charge]:
    """Each region's factor falls half on its generation, (d), and half on its customers, (e)."""
    halves = (("3.15.6A(d)", Basis.SENT_OUT), ("3.15.6A(e)", Basis.CONSUMED))
    recoveries = tuple(
        Recovery(RECOVERED, clause, factor / 2, (region,), basis)
        for region, factor in factors.items()
        for clause, basis in halves
    )
    return [Charge(name, (_paid(provider, earning.dollars, earning.working),), recoveries)] if earning.dollars else []


def _paid(provider: str, dollars: Decimal, working: str) -> Amount:
    return Amount(provider, Kind.SUPPORT_SERVICE_PAYMENT, dollars, "3.15.6A(b)", working)
