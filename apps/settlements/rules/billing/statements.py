"""From a week's lines to statements with GST (NER 3.15.10A, 3.15.12)."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.core.money import ZERO, to_cents
from apps.settlements.rules.lines import BEARS_NO_GST, Account, Kind, Line

PLACE_OF_KIND = {kind: place for place, kind in enumerate(Kind)}


class BilledLine(Frozen, frozen=True):
    """A line in whole cents with its GST. `carried_id` names the carried amount that it bills, or is interest on."""

    participant: str
    kind: Kind
    amount: Decimal
    gst: Decimal = ZERO
    region: str = ""
    detail: str = ""
    energy_mwh: Decimal | None = None
    carried_id: int | None = None

    @property
    def total(self) -> Decimal:
        return self.amount + self.gst


def gst_on(kind: Kind, amount: Decimal, gst_percent: Decimal) -> Decimal:
    """Rounded once, for the line."""
    return ZERO if kind in BEARS_NO_GST else to_cents(amount * gst_percent / 100)


def with_gst(lines: Iterable[Line], gst_percent: Decimal) -> list[BilledLine]:
    """The participants' lines."""
    return [
        BilledLine(
            participant=line.participant,
            kind=line.kind,
            amount=line.amount,
            gst=gst_on(line.kind, line.amount, gst_percent),
            region=line.region,
            detail=line.detail,
            energy_mwh=line.energy_mwh,
        )
        for line in lines
        if line.participant
    ]


def market_side(lines: Iterable[Line], billed: Iterable[BilledLine]) -> dict[Account, Decimal]:
    """What the market's own accounts take of a week: fees, unallocated money, and the other side of GST."""
    accounts: dict[Account, Decimal] = defaultdict(lambda: ZERO)
    for line in lines:
        if line.participant is None:
            accounts[line.account] += line.amount
    accounts[Account.GST] -= sum(line.gst for line in billed)
    return {account: amount for account, amount in sorted(accounts.items()) if amount}


def by_participant(lines: Iterable[BilledLine], also: Iterable[str] = ()) -> dict[str, list[BilledLine]]:
    """Each statement's lines in order. Those named in `also` get a statement even if it is empty."""
    statements: dict[str, list[BilledLine]] = {participant: [] for participant in also}
    for line in sorted(lines, key=lambda line: (PLACE_OF_KIND[line.kind], line.region, line.detail)):
        statements.setdefault(line.participant, []).append(line)
    return dict(sorted(statements.items()))


def total_of(lines: Iterable[BilledLine]) -> Decimal:
    return sum((line.total for line in lines), ZERO)


def own_lines(lines: Iterable[BilledLine]) -> list[BilledLine]:
    """Those of the week itself, without what was carried into it."""
    return [line for line in lines if line.carried_id is None]
