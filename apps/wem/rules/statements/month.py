"""Non-STEM settlement, interval by interval: balancing, ancillary services, reconciliation and fees."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from apps.wem.rules import wem_time
from apps.wem.rules.results import DemandPayment, Position
from apps.wem.rules.standing import ZERO
from apps.wem.rules.statements import ancillary, metering, shares
from apps.wem.rules.statements.constrained import constrained
from apps.wem.rules.statements.inputs import DayInput
from apps.wem.rules.statements.kinds import FEES, RECONCILED, Kind
from apps.wem.rules.statements.metering import Metered
from apps.wem.rules.statements.working import Constrained, DayWorking, IntervalWorking, Provided, Shared
from apps.wem.rules.wem_time import INTERVALS_PER_DAY

NO_POSITION = Position()


@dataclass
class Sheet:
    """One participant's interval, while it is being worked out."""

    amounts: dict[Kind, Decimal] = field(default_factory=dict)
    metered: list[Metered] = field(default_factory=list)
    constrained: list[Constrained] = field(default_factory=list)
    provided: list[Provided] = field(default_factory=list)
    programmes: list[DemandPayment] = field(default_factory=list)
    shared: list[Shared] = field(default_factory=list)

    def add(self, kind: Kind, dollars: Decimal) -> None:
        if dollars:
            self.amounts[kind] = self.amounts.get(kind, ZERO) + dollars


def settle(days: Sequence[DayInput], month_intervals: int) -> Iterator[DayWorking]:
    """Shares are taken over the days given. `month_intervals` is TITM, over which monthly sums are spread."""
    metered = [[_schedules(day, index) for index in range(INTERVALS_PER_DAY)] for day in days]
    every = (each for of_day in metered for of_interval in of_day for each in of_interval.values())
    month_shares = shares.month_shares(every, days[-1].holder)
    for day, of_day in zip(days, metered, strict=True):
        intervals: dict[str, list[IntervalWorking]] = {name: [] for name in _participants(day, month_shares)}
        for index, of_interval in enumerate(of_day):
            interval = Interval(day, index, of_interval, {name: Sheet() for name in intervals})
            interval.settle(month_shares, month_intervals)
            for name, workings in intervals.items():
                workings.append(interval.working(name))
        for name, workings in intervals.items():
            yield DayWorking(name, day.trading_date, tuple(workings))


def _schedules(day: DayInput, index: int) -> dict[str, Metered]:
    found = metering.schedules(metering.with_meters(day.facilities), day.readings, day.holder, index)
    if found is None:
        raise ValueError(f"{day.trading_date} lacks readings, and cannot be settled.")
    return found


def _participants(day: DayInput, month_shares: shares.MonthShares) -> list[str]:
    """One that joins or leaves within a month bears its share of every day's costs."""
    names = {day.holder, *month_shares.consumption, *month_shares.load_following, *day.shortfalls_mw}
    names.update(each.participant for each in day.facilities.values())
    names.update(each.participant for each in day.contracts)
    names.update(each.participant for each in day.demand_payments)
    names.update(name for result in day.stem for name in result.positions)
    return sorted(names)


@dataclass
class Interval:
    day: DayInput
    index: int
    metered: dict[str, Metered]
    sheets: dict[str, Sheet]

    def settle(self, month_shares: shares.MonthShares, month_intervals: int) -> None:
        for each in self.metered.values():
            self.sheets[each.participant].metered.append(each)
        self._balancing()
        self._compensation()
        self._programmes()
        self._ancillary(month_shares, month_intervals)
        self._fees()
        self.sheets[self.day.holder].add(Kind.LOAD_REJECTION, self.day.settings["cost_lr_shortfall"] / month_intervals)
        self._recover(Kind.TRANCHE_2_COST, self._paid(Kind.TRANCHE_2), month_shares.consumption)
        self._recover(Kind.RECONCILIATION, self._paid(*RECONCILED), month_shares.consumption)

    def working(self, participant: str) -> IntervalWorking:
        sheet, position = self.sheets[participant], self._position(participant)
        shortfalls = self.day.shortfalls_mw.get(participant)
        return IntervalWorking(
            number=self.index + 1,
            price=self.day.prices[self.index],
            bilateral_mwh=position.bilateral_mwh,
            stem_mwh=position.stem_mwh,
            amounts=sheet.amounts,
            metered=tuple(sheet.metered),
            constrained=tuple(sheet.constrained),
            provided=tuple(sheet.provided),
            programmes=tuple(sheet.programmes),
            shared=tuple(sheet.shared),
            shortfall_mw=shortfalls[self.index] if shortfalls else ZERO,
        )

    def _position(self, participant: str) -> Position:
        return self.day.stem[self.index].positions.get(participant, NO_POSITION)

    def _balancing(self) -> None:
        for name, sheet in self.sheets.items():
            mwh = sum(each.schedule_mwh for each in sheet.metered) - self._position(name).net_contract_mwh
            sheet.add(Kind.BALANCING_SALES if mwh > 0 else Kind.BALANCING_PURCHASES, mwh * self.day.prices[self.index])

    def _compensation(self) -> None:
        for facility in self.day.balancing_facilities.values():
            sheet, found = self.sheets[facility.participant], constrained(self.day, facility, self.metered, self.index)
            sheet.constrained.append(found)
            sheet.add(Kind.CONSTRAINED_ON, found.outcome.on_dollars)
            sheet.add(Kind.CONSTRAINED_OFF, found.outcome.off_dollars)

    def _programmes(self) -> None:
        start = wem_time.interval_start(self.day.trading_date, self.index + 1)
        for payment in self.day.demand_payments:
            if payment.interval_start == start:
                sheet = self.sheets[payment.participant]
                sheet.programmes.append(payment)
                sheet.add(Kind.TRANCHE_2, payment.tranche_2_dollars)
                sheet.add(Kind.TRANCHE_3, payment.tranche_3_dollars)

    def _ancillary(self, month_shares: shares.MonthShares, month_intervals: int) -> None:
        """9.9.1."""
        day, lfas = self.day, self.day.lfas[self.index]
        for each in ancillary.provided(lfas):
            owner = day.balancing_facilities.get(each.facility) or day.facilities[each.facility]
            self.sheets[owner.participant].provided.append(each)
            self.sheets[owner.participant].add(each.kind, each.dollars)
        for contract in day.contracts:
            self.sheets[contract.participant].add(Kind.RESERVE_CONTRACTS, contract.monthly_dollars / month_intervals)
        price, is_peak = day.prices[self.index], wem_time.is_peak(self.index + 1)
        costs = ancillary.costs(
            lfas, price, day.contracts, day.settings, is_peak=is_peak, month_intervals=month_intervals
        )
        runway = shares.reserve_shares(self.metered.values(), month_shares.mean_mw, day.holder)
        self.sheets[day.holder].add(Kind.RESERVE, costs.holder_payment)
        self._recover(Kind.LFAS_COST, costs.lfas_cost, month_shares.load_following)
        self._recover(Kind.LFAS_CAPACITY_COST, costs.lfas_capacity_cost, month_shares.load_following)
        self._recover(Kind.LFAS_CAPACITY_REBATE, -costs.lfas_capacity_cost, month_shares.consumption)
        self._recover(Kind.RESERVE_COST, costs.reserve_cost, runway)

    def _fees(self) -> None:
        for sheet in self.sheets.values():
            mwh = sum(abs(each.schedule_mwh) for each in sheet.metered)
            for fee in FEES:
                sheet.add(fee, -mwh * self.day.settings[fee])

    def _paid(self, *kinds: Kind) -> Decimal:
        return sum((sheet.amounts.get(kind, ZERO) for sheet in self.sheets.values() for kind in kinds), ZERO)

    def _recover(self, kind: Kind, dollars: Decimal, fractions: Mapping[str, Decimal]) -> None:
        if not dollars:
            return
        for name, share in fractions.items():
            self.sheets[name].add(kind, -share * dollars)
            self.sheets[name].shared.append(Shared(kind, share, dollars))
