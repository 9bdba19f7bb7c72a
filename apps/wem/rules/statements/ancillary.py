"""The costs of load following and spinning reserve in one interval (9.9.2)."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.wem.rules.results import LfasResult
from apps.wem.rules.standing import ZERO
from apps.wem.rules.statements.inputs import Contract
from apps.wem.rules.statements.kinds import Kind
from apps.wem.rules.statements.working import Provided

MONTHS = 12


class Costs(Frozen, frozen=True):
    """The whole market's, in dollars unless named otherwise."""

    lfas_payment: Decimal  # (e)
    holder_payment: Decimal  # (f), less the contracts
    contract_payment: Decimal
    reserve_without_lfas: Decimal  # (h)
    saving: Decimal  # (i)
    saving_factor: Decimal  # (j)
    lfas_up_mw: Decimal  # (k)
    lfas_capacity_cost: Decimal  # what (p) shares

    @property
    def reserve_cost(self) -> Decimal:
        """What (l) shares."""
        return self.holder_payment + self.contract_payment + self.saving_factor * self.saving

    @property
    def lfas_cost(self) -> Decimal:
        """What (n) shares."""
        return self.lfas_payment - self.saving_factor * self.saving


def provided(lfas: LfasResult) -> Iterator[Provided]:
    """The parts of (a) and (b). A price is per MW for the interval."""
    for kind, side in ((Kind.LFAS_UP, lfas.up), (Kind.LFAS_DOWN, lfas.down)):
        for code, mw in side.provided_mw.items():
            yield Provided(code, kind, mw, side.price or ZERO)
        for code, mw in side.backup_mw.items():
            yield Provided(code, kind, mw, side.backup_price or ZERO, is_backup=True)


def costs(
    lfas: LfasResult,
    price: Decimal,
    contracts: Sequence[Contract],
    settings: Mapping[str, Decimal],
    *,
    is_peak: bool,
    month_intervals: int,
) -> Costs:
    time_of_day = "peak" if is_peak else "off_peak"
    per_mw = settings[f"margin_{time_of_day}_percent"] / 100 * max(price, ZERO) / 2
    uncontracted_mw = settings[f"spinning_reserve_{time_of_day}_mw"] - sum(each.mw for each in contracts)
    contract_payment = sum((each.monthly_dollars for each in contracts), ZERO) / month_intervals
    up_mw = sum(lfas.up.provided_mw.values(), ZERO) + sum(lfas.up.backup_mw.values())
    lfas_payment = sum((each.dollars for each in provided(lfas)), ZERO)
    without_lfas = per_mw * max(ZERO, uncontracted_mw) + contract_payment
    both = lfas_payment + without_lfas
    return Costs(
        lfas_payment=lfas_payment,
        holder_payment=per_mw * max(ZERO, uncontracted_mw - up_mw),
        contract_payment=contract_payment,
        reserve_without_lfas=without_lfas,
        saving=per_mw * min(up_mw, uncontracted_mw),
        saving_factor=lfas_payment / both if both else ZERO,
        lfas_up_mw=up_mw,
        lfas_capacity_cost=settings["reserve_capacity_price"] * up_mw / (MONTHS * month_intervals),
    )
