"""Money from outside dispatch: compensation, contracts and auctions. It is settled with the days that it covers."""

from decimal import Decimal

from apps.core.frozen import Frozen, Labelled
from apps.settlements.rules.lines import Account, Kind


class Basis(Labelled):
    """The energy by which a cost is shared."""

    CONSUMED = "consumed"
    SENT_OUT = "sent_out"


class Amount(Frozen, frozen=True):
    """Dollars before GST, paid to a participant or, with none, to one of the market's accounts."""

    participant: str | None
    kind: Kind
    dollars: Decimal
    clause: str
    working: str = ""  # shown to this participant alone
    region: str = ""
    account: Account = Account.SETTLEMENT


class Recovery(Frozen, frozen=True):
    """A part of a charge's net cost, shared by energy in some regions, or in all. Parts are in the ratio of `weight`.

    `periods` limits the energy to those of a day's 288. `exempt` participants bear none of it.
    With `exempts_units`, nor does the energy at any unit's point, such as that of a load that bids.
    """

    kind: Kind
    clause: str
    weight: Decimal = Decimal(1)
    regions: tuple[str, ...] = ()
    basis: Basis = Basis.CONSUMED
    periods: tuple[int, int] | None = None
    exempt: tuple[str, ...] = ()
    exempts_units: bool = False


class Charge(Frozen, frozen=True):
    """With no `recoveries`, its amounts sum to zero. Everyone who pays or is paid sees `title` on their statement."""

    title: str
    amounts: tuple[Amount, ...]
    recoveries: tuple[Recovery, ...] = ()

    @property
    def cost(self) -> Decimal:
        return sum((amount.dollars for amount in self.amounts), Decimal(0))


class DayOfCharge(Frozen, frozen=True):
    """The `share` of a charge that falls in some periods of one day."""

    charge: Charge
    first_period: int
    last_period: int
    share: float
