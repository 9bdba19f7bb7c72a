"""What every family of amounts gives: dollars by interval, and the working behind one of them."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apps.core.frozen import Frozen
from apps.core.market_time import PERIODS_PER_DAY
from apps.settlements.rules.lines import Account, Kind, Line

Floats = NDArray[np.float64]
"""A column for each of the day's 288 intervals."""

INTERVALS_PER_HOUR = 12
MINUS = "\N{MINUS SIGN}"
TIMES = "\N{MULTIPLICATION SIGN}"


class Key(NamedTuple):
    """What a line of a statement is for."""

    participant: str | None
    kind: Kind
    region: str = ""
    detail: str = ""
    account: Account = Account.SETTLEMENT

    @classmethod
    def of(cls, line: Line) -> "Key":
        return cls(line.participant, line.kind, line.region, line.detail, line.account)

    def line(self, amount: Decimal, energy_mwh: Decimal | None) -> Line:
        return Line(self.participant, self.kind, amount, self.region, self.detail, energy_mwh, self.account)

    @property
    def order(self) -> tuple[str, int, str, str, str]:
        return (self.participant or "", list(Kind).index(self.kind), self.region, self.detail, self.account)


class Series(NamedTuple):
    key: Key
    dollars: Floats
    energy_mwh: Floats | None = None


class Step(Frozen, frozen=True):
    """A formula, and the same with its numbers. The `amount`s of an interval's steps add up to its amount."""

    subject: str
    clause: str
    formula: str
    working: str
    amount: float | None = None
    nmi: str = ""
    versions: tuple[int, ...] = ()
    quality: str = ""


def zeros(*rows: int) -> Floats:
    return np.zeros((*rows, PERIODS_PER_DAY))


def ratio(part: Floats, whole: Floats) -> Floats:
    """Zero where there is no whole."""
    return np.divide(part, whole, out=np.zeros(np.broadcast(part, whole).shape), where=whole != 0)


def six_places(value: float) -> Decimal:
    return Decimal(f"{value:z.6f}")


def written(template: str, *values: float) -> str:
    """Arithmetic for people: each {} takes a number of up to six places, and * and - become their signs."""
    numbers = [f"{value:z,.6f}".rstrip("0").rstrip(".") for value in values]
    return template.format(*numbers).replace("*", TIMES).replace("-", MINUS)
