"""Payment under reserve contracts, and its recovery from customers (NER 3.15.9)."""

from datetime import datetime
from decimal import Decimal

from apps.core.market_time import INTERVAL, PERIODS_PER_DAY, interval_containing
from apps.core.models import User
from apps.interventions.reserves.models import Activation, Contract, PreActivation
from apps.settlements.charges import services as charges
from apps.settlements.rules.charges import Amount, Charge, Recovery
from apps.settlements.rules.lines import Kind

WHOLE_DAY = (1, PERIODS_PER_DAY)


def post_availability(contract: Contract, at: datetime, by: User | None) -> None:
    working = f"{contract.mw:,} MW at ${contract.availability_price:,} a MW a day"
    paid = _payment(contract, contract.availability_cost, working)
    charge = Charge(f"Reserve contract {contract.pk}: availability", (paid,), _recoveries(contract, WHOLE_DAY))
    _post(f"reserve-availability:{contract.pk}", charge, contract.start_at, contract.end_at, at, by)


def post_pre_activation(readied: PreActivation, at: datetime, by: User | None) -> None:
    contract, end_at = readied.contract, interval_containing(readied.issued_at)
    paid = _payment(contract, readied.cost, f"{contract.mw:,} MW at ${contract.pre_activation_price:,} a MW")
    charge = Charge(f"Reserve contract {contract.pk}: pre-activation", (paid,), _recoveries(contract, WHOLE_DAY))
    _post(f"reserve-pre-activation:{readied.pk}", charge, end_at - INTERVAL, end_at, at, by)


def post_usage(activation: Activation, at: datetime, by: User | None) -> None:
    """Usage, less the trading amount that the market keeps, falls on energy in the activation's own intervals."""
    contract = activation.contract
    working = f"{activation.paid_mwh:,.3f} MWh at ${contract.usage_price:,}"
    amounts = [_payment(contract, activation.usage_cost, working)]
    if kept := -activation.trading_amount:
        working, region = f"{contract.unit_id}'s spot trading amount", contract.call.region_id
        amounts.append(Amount(contract.participant_id, Kind.INTERVENTION_AMOUNT, kept, "3.15.6(b)", working, region))
    charge = Charge(usage_title(activation), tuple(amounts), _recoveries(contract, None))
    _post(f"reserve-usage:{activation.pk}", charge, activation.start_at, activation.end_at, at, by)


def usage_title(activation: Activation) -> str:
    return f"Reserve contract {activation.contract_id}: usage in activation {activation.pk}"


def _payment(contract: Contract, dollars: Decimal, working: str) -> Amount:
    return Amount(contract.participant_id, Kind.RESERVE_PAYMENT, dollars, "3.20.3", working, contract.call.region_id)


def _recoveries(contract: Contract, periods: tuple[int, int] | None) -> tuple[Recovery, ...]:
    call = contract.call
    percents = {call.region_id: 100 - call.sharing_percent, call.sharing_region: call.sharing_percent}
    return tuple(
        Recovery(Kind.RESERVE_RECOVERY, "3.15.9(e)", Decimal(percent), (region,), periods=periods, exempts_units=True)
        for region, percent in percents.items()
        if percent
    )


def _post(key: str, charge: Charge, start_at: datetime, end_at: datetime, at: datetime, by: User | None) -> None:
    if start_at < end_at and any(amount.dollars for amount in charge.amounts):
        charges.post(key, charge, start_at, end_at, at=at, by=by)
    else:
        charges.withdraw(key, at=at, by=by)
