"""A programme's prices (6.11A), and the data that the operator is given about it."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from msgspec.structs import asdict

from apps.core.errors import Problem
from apps.core.frozen import Frozen
from apps.wem.rules import wem_time
from apps.wem.rules.standing import ZERO

HIGHEST_EXTRA_PRICE = Decimal(33_460)
LARGEST_QUANTITY = Decimal(1_000_000)
LONGEST_NOTICE_MINUTES = Decimal(24 * 60)
PRICES = ("peak_price", "off_peak_price", "extra_peak_price", "extra_off_peak_price")
GIVEN = ("relevant_demand_mw", "minimum_consumption_mw", "calculated_mwh", "notice_minutes", "ramp_mw_per_minute")


class Terms(Frozen, frozen=True):
    """In a change, None keeps what was there. `calculated_mwh` is the Calculated DSP Quantity for the year."""

    peak_price: Decimal | None = None
    off_peak_price: Decimal | None = None
    extra_peak_price: Decimal | None = None
    extra_off_peak_price: Decimal | None = None
    relevant_demand_mw: Decimal | None = None
    minimum_consumption_mw: Decimal | None = None
    calculated_mwh: Decimal | None = None
    notice_minutes: Decimal | None = None
    ramp_mw_per_minute: Decimal | None = None

    @property
    def stated(self) -> dict[str, Decimal]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    @property
    def can_be_ranked(self) -> bool:
        return self.stated.keys() >= {*PRICES, "relevant_demand_mw"}

    def price(self, number: int) -> Decimal:
        """The Consumption Decrease Price of an interval (6.17.7)."""
        return (self.peak_price if wem_time.is_peak(number) else self.off_peak_price) or ZERO

    def extra_price(self, number: int) -> Decimal:
        return (self.extra_peak_price if wem_time.is_peak(number) else self.extra_off_peak_price) or ZERO


def combined(changes: Iterable[Terms]) -> Terms:
    return Terms(**{name: value for change in changes for name, value in change.stated.items()})


def problems_in(change: Terms, before: Terms, highest_price: Decimal) -> list[Problem]:
    if not change.stated:
        return [Problem("terms", "Give at least one value.")]
    if problems := list(_value_problems(change, highest_price)):
        return problems
    after = combined([before, change])
    if change.stated.keys() & set(PRICES):
        missing = [name for name in PRICES if name not in after.stated]
        problems += [Problem(name, "Give all four prices the first time.", "WEM 6.11A.1(a)") for name in missing]
    if after.relevant_demand_mw is not None and (after.minimum_consumption_mw or ZERO) > after.relevant_demand_mw:
        problems.append(Problem("minimum_consumption_mw", "It cannot be above the relevant demand."))
    return problems


def _value_problems(change: Terms, highest_price: Decimal) -> Iterator[Problem]:
    ceilings = dict.fromkeys(PRICES[:2], highest_price) | dict.fromkeys(PRICES[2:], HIGHEST_EXTRA_PRICE)
    ceilings["notice_minutes"] = LONGEST_NOTICE_MINUTES
    for name, value in change.stated.items():
        most, places = ceilings.get(name, LARGEST_QUANTITY), 2 if name in PRICES else 3
        if not (value.is_finite() and 0 <= value <= most and value == round(value, places)):
            detail = f"Give from 0 to {most.normalize():,f}, to {places} decimal places at most."
            yield Problem(name, detail, "WEM 6.11A" if name in PRICES else "")
