"""Purchase money and the distribution of residues, as charges that sum to zero (NER 3.18.4)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.core.money import ZERO, apportion, to_cents
from apps.settlements.rules.charges import Amount, Charge
from apps.settlements.rules.lines import Account, Kind


class Stake(Frozen, frozen=True):
    participant: str
    units: int
    fee_percent: Decimal


class Share(Frozen, frozen=True):
    """A holder's part of a day's residue, before its fee."""

    participant: str
    units: int
    dollars: Decimal
    fee: Decimal


def purchase(title: str, price: Decimal, trades: Sequence[tuple[str, int]], provider: str | None) -> Charge:
    """Units sold are negative in `trades`. The provider has what the sellers do not."""
    amounts = []
    for participant, units in trades:
        kind, clause = (Kind.AUCTION_PURCHASE, "3.18.1(b)") if units > 0 else (Kind.AUCTION_PROCEEDS, "3.18.4(a1)")
        amounts.append(Amount(participant, kind, -units * price, clause, f"{abs(units):,} units at ${price:,}"))
    issued = sum(units for _, units in trades)
    working = f"{issued:,} new units at ${price:,}"
    amounts.append(_providers(provider, Kind.AUCTION_PROCEEDS, issued * price, "3.18.4(a)(1)", working))
    return Charge(title, tuple(amount for amount in amounts if amount.dollars))


def shares_of(residue: Decimal, total_units: int, stakes: Sequence[Stake]) -> list[Share]:
    """Every unit has an equal part, sold or not."""
    weights: dict[str | None, Decimal] = {stake.participant: Decimal(stake.units) for stake in stakes}
    weights[None] = Decimal(total_units - sum(stake.units for stake in stakes))
    parts = apportion(residue, weights)
    return [
        Share(each.participant, each.units, parts[each.participant], _fee(parts[each.participant], each.fee_percent))
        for each in stakes
    ]


def distribution(
    title: str, residues: Mapping[str | None, Decimal], shares: Sequence[Share], unsold_fee_percent: Decimal
) -> Charge:
    """`residues` is the positive residue that settlement paid each provider, which now passes the holders' part on."""
    residue = sum(residues.values(), ZERO)
    if not residue:
        return Charge(title, ())
    amounts = []
    for share in shares:
        working = f"The part of {share.units:,} units in a positive residue of ${residue:,}"
        amounts.append(Amount(share.participant, Kind.RESIDUE_DISTRIBUTION, share.dollars, "3.18.1(d)", working))
        amounts.append(Amount(share.participant, Kind.AUCTION_FEE, -share.fee, "3.18.4(c)(1)", "Fee on that part"))
    for provider, passed_on in apportion(sum((share.dollars for share in shares), ZERO), residues).items():
        fee = _fee(residues[provider] - passed_on, unsold_fee_percent)
        amounts.append(_providers(provider, Kind.RESIDUE_DISTRIBUTION, -passed_on, "3.18.1(d)", "Sold units' part"))
        amounts.append(_providers(provider, Kind.AUCTION_FEE, -fee, "3.18.4(c)(2)", "Fee on unsold units' part"))
    fees = -sum((amount.dollars for amount in amounts), ZERO)
    amounts.append(Amount(None, Kind.AUCTION_FEE, fees, "3.18.4(b)", account=Account.FEES))
    return Charge(title, tuple(amount for amount in amounts if amount.dollars))


def _fee(dollars: Decimal, percent: Decimal) -> Decimal:
    return to_cents(dollars * percent / 100)


def _providers(provider: str | None, kind: Kind, dollars: Decimal, clause: str, working: str) -> Amount:
    """A region with no provider has its residues in the unallocated account."""
    account = Account.SETTLEMENT if provider else Account.UNALLOCATED
    return Amount(provider, kind, dollars, clause, working, account=account)
