"""Turns a matter's payments into charges, and says who bears them (NER 3.15.8, 3.15.8A, 3.15.10, 3.16)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from apps.core.frozen import Frozen
from apps.core.money import ZERO, apportion
from apps.interventions.rules.compensation.awards import Award, MatterKind, Pool
from apps.settlements.rules.charges import Amount, Basis, Charge, Recovery
from apps.settlements.rules.lines import Account, Kind

MOST_A_YEAR = Decimal(1_000_000)
FULL_FUND = Decimal(5_000_000)


class Footing(Frozen, frozen=True):
    """What a matter's costs are shared on: its services, and each region's MWh while it lasted."""

    pools: dict[Pool, Decimal] = {}
    consumed_mwh: dict[str, float] = {}
    sent_out_mwh: dict[str, float] = {}
    is_reserve: bool = False


class Payment(Frozen, frozen=True):
    amount: Amount
    pools: dict[Pool, Decimal] = {}


def payments_of(award: Award, top_up: Decimal, is_forfeited: bool) -> Iterator[Payment]:
    """A forfeited award still gives up its trading amounts (NER 3.15.10C(c))."""
    paid = [] if is_forfeited else [(award.dollars, award.ground.clause), (top_up, award.claim_ground.claim_clause)]
    for dollars, clause in paid:
        yield Payment(Amount(award.participant, Kind.COMPENSATION, dollars, clause, award.subject), award.pools)
    kept = Amount(award.participant, Kind.INTERVENTION_AMOUNT, -award.retained, "3.15.6(b)", award.subject)
    yield Payment(kept, award.pools)


def expert_fee(dollars: Decimal) -> Payment:
    """The operator pays the expert's invoice, so it is made good in the operator's fees."""
    return Payment(Amount(None, Kind.COMPENSATION, dollars, "3.12.3(c)", "Independent expert", account=Account.FEES))


def charges(
    title: str, kind: MatterKind, payments: Sequence[Payment], footing: Footing, benefits: Mapping[str, Decimal]
) -> dict[Pool, Charge]:
    """One for each pool that has money in it."""
    pooled: dict[Pool, list[Amount]] = defaultdict(list)
    for payment in payments:
        weights = payment.pools or footing.pools or {Pool.ENERGY: Decimal(1)}
        for pool, dollars in apportion(payment.amount.dollars, dict(sorted(weights.items()))).items():
            if dollars:
                pooled[pool].append(replace(payment.amount, dollars=dollars))
    if kind == MatterKind.SCHEDULING_ERROR:
        return {pool: _from_fund(title, amounts) for pool, amounts in pooled.items()}
    return {
        pool: Charge(
            f"{title}: {pool.label.lower()}", tuple(amounts), tuple(_recoveries(kind, pool, footing, benefits))
        )
        for pool, amounts in pooled.items()
    }


def _from_fund(title: str, amounts: Sequence[Amount]) -> Charge:
    paid = [replace(amount, kind=Kind.COMPENSATION_FUND) for amount in amounts]
    total = sum((amount.dollars for amount in paid), ZERO)
    return Charge(title, (*paid, _to_fund(-total, "3.16.2")))


def _to_fund(dollars: Decimal, clause: str) -> Amount:
    return Amount(None, Kind.COMPENSATION_FUND, dollars, clause, account=Account.COMPENSATION_FUND)


def _recoveries(kind: MatterKind, pool: Pool, footing: Footing, benefits: Mapping[str, Decimal]) -> Iterator[Recovery]:
    """Loads that bid bear none of an intervention for energy (NER 3.15.8(b), 3.15.9(e))."""
    clause, exempts_units = _clause(kind, pool, footing), kind == MatterKind.INTERVENTION and pool == Pool.ENERGY
    for region, benefit in sorted(benefits.items()):
        for basis, share in _bases(pool, footing, region).items():
            if benefit and share:
                weight = benefit * share
                yield Recovery(
                    Kind.COMPENSATION_RECOVERY, clause, weight, (region,), basis, exempts_units=exempts_units
                )


def _bases(pool: Pool, footing: Footing, region: str) -> dict[Basis, Decimal]:
    """Other services fall on all energy alike, sent out or consumed: one denominator (NER 3.15.8(g))."""
    if pool == Pool.RAISE_SERVICES:
        return {Basis.SENT_OUT: Decimal(1)}
    sent_out, consumed = footing.sent_out_mwh.get(region, 0.0), footing.consumed_mwh.get(region, 0.0)
    if pool != Pool.OTHER_SERVICES or not sent_out:
        return {Basis.CONSUMED: Decimal(1)}
    share = Decimal(f"{sent_out / (sent_out + consumed):.12f}")
    return {Basis.SENT_OUT: share, Basis.CONSUMED: 1 - share}


def _clause(kind: MatterKind, pool: Pool, footing: Footing) -> str:
    if kind == MatterKind.ADMINISTERED_PRICES:
        return "3.15.10"
    if kind == MatterKind.SUSPENSION:
        return "3.15.8A(b)" if pool == Pool.ENERGY else "3.15.8A(g)"
    if footing.is_reserve:
        return "3.15.9"
    return {Pool.ENERGY: "3.15.8(b)", Pool.OTHER_SERVICES: "3.15.8(g)"}.get(pool, "3.15.8(f)")


def fund_requirement(expected_balance: Decimal) -> Decimal:
    """Dollars to raise in a financial year (NER 3.16.1(c))."""
    return max(min(MOST_A_YEAR, FULL_FUND - expected_balance), ZERO)


def year_start(day: date) -> date:
    """The 1 July that starts a day's financial year."""
    return date(day.year - (day.month < 7), 7, 1)


def fund_levy(title: str, dollars: Decimal) -> Charge:
    """Generators pay it, by energy sent out."""
    generators = Recovery(Kind.COMPENSATION_FUND, "3.16.1", basis=Basis.SENT_OUT)
    return Charge(title, (_to_fund(dollars, "3.16.1"),), (generators,))
