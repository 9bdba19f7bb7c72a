"""Participant fees, on adjusted energy consumed and sent out (NER 3.15.1(b)). Network services pay none."""

from collections.abc import Iterator

from apps.settlements.rules.amounts.day import Day, Holder
from apps.settlements.rules.amounts.series import Floats, Key, Series, Step, written, zeros
from apps.settlements.rules.amounts.spot import PLANT_AND_LOAD
from apps.settlements.rules.lines import Account, Kind

CONSUMED, SENT_OUT = "Energy consumed", "Energy sent out"
SETTINGS = {CONSUMED: "fee_on_consumed", SENT_OUT: "fee_on_sent_out"}


def amounts(day: Day) -> Iterator[Series]:
    for fee in SETTINGS:
        rates, energy_mwh = _rates(day, fee), _energy_mwh(day, fee)
        for holder, mwh in zip(day.holders, energy_mwh, strict=True):
            if (dollars := -mwh * rates).any():
                yield Series(Key(holder.participant, Kind.PARTICIPANT_FEE, holder.region, fee), dollars, mwh)
        yield Series(Key(None, Kind.PARTICIPANT_FEE, "", fee, Account.FEES), energy_mwh.sum(axis=0) * rates)


def explain(day: Day, key: Key, column: int) -> Iterator[Step]:
    mwh = _energy_mwh(day, key.detail)[day.holders.index(Holder(key.participant or "", key.region)), column]
    rate = _rates(day, key.detail)[column]
    formula, working = written("Fee = -adjusted MWh * rate"), written("-{} * {}", mwh, rate)
    yield Step(key.detail, Kind.PARTICIPANT_FEE.clause, formula, working, float(-mwh * rate))


def _energy_mwh(day: Day, fee: str) -> Floats:
    if fee == CONSUMED:
        return (-day.by_holder(day.energy.ace, *PLANT_AND_LOAD)).clip(min=0)
    return day.by_holder(day.energy.asoe, *PLANT_AND_LOAD)


def _rates(day: Day, fee: str) -> Floats:
    rates = zeros()
    for span in day.terms.fees:
        if span.subject == SETTINGS[fee]:
            rates[span.columns] = float(span.value)
    return rates
