"""Builds the engine's input from what the market knows, and notes each value that it had to stand in for."""

from collections import defaultdict
from datetime import datetime

from msgspec.structs import replace

from apps.bidding.rules.bids import PeriodBid
from apps.core.errors import Refused
from apps.core.frozen import Frozen
from apps.core.products import Direction, PriceLimits, Service, UnitKind
from apps.dispatch.engine.fast_start import Mode
from apps.dispatch.engine.inputs import (
    Agc,
    DispatchInput,
    EnergyOffer,
    FastStartProfile,
    FastStartState,
    FcasOffer,
    InterconnectorInput,
    LinkEnd,
    LossCurve,
    MarketLink,
    RegionInput,
    Storage,
    UnitInput,
)
from apps.dispatch.engine.results import DispatchResult, UnitResult
from apps.dispatch.rules import offers
from apps.dispatch.rules.constraints import (
    Definition,
    hold_non_conforming,
    hold_non_conforming_links,
    reads_a_point,
    work_out,
)
from apps.dispatch.rules.equations.snapshot import snapshot_of
from apps.dispatch.rules.intervention.holding import with_holds
from apps.dispatch.rules.intervention.measures import Measures
from apps.dispatch.rules.intervention.what_if import Start, telemetry_after
from apps.dispatch.rules.residues import Route, Tally
from apps.forecasting.rules.telemetry import Quantity, Source, Telemetry
from apps.network.rules.losses import RatedInterconnector
from apps.registration.rules.units import RegisteredUnit, Schedule

RUNNING_MW = 1.0


class MarketState(Frozen, frozen=True):
    """What the market knows at the start of an interval. `previous` is the last run that solved.

    A forecast also gives its period's `minutes`, and what is left of each daily energy limit.
    In an intervention, `what_if_start` is where the run with no `measures` begins, and `pricing_start` where the run
    that sets prices does. With none, a run begins from the measurements.
    """

    interval_end: datetime
    limits: PriceLimits
    regions: list[str]
    interconnectors: list[RatedInterconnector]
    units: dict[str, RegisteredUnit]
    bids: list[PeriodBid]
    telemetry: Telemetry
    demand_forecasts_mw: dict[str, float]
    intermittent_forecasts_mw: dict[str, float]
    constraints: tuple[Definition, ...]
    previous: DispatchResult | None
    non_conforming: frozenset[str] = frozenset()
    directed_mw: dict[tuple[str, Service], float] = {}
    residue_tallies: dict[Route, Tally] = {}
    minutes: float = 5
    energy_left_mwh: dict[str, float] = {}
    measures: Measures = Measures()
    what_if_start: Start | None = None
    pricing_start: Start | None = None


class UnitOffers(Frozen, frozen=True):
    """The bids that a unit is registered to make, as the engine takes them."""

    energy_bids: list[PeriodBid]
    energy: tuple[EnergyOffer, ...]
    fcas: tuple[FcasOffer, ...]


class OfferBook:
    """Turns bids into offers. Kept from one period to the next, it converts only those of units that changed."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[object, UnitOffers]] = {}

    def offers_of(self, unit: RegisteredUnit, bids: list[PeriodBid], limits: PriceLimits) -> UnitOffers:
        basis, known = (unit, bids, limits), self._latest.get(unit.duid)
        if known and known[0] == basis:
            return known[1]
        allowed = [bid for bid in bids if bid.direction in unit.directions(bid.service)]
        energy_bids = [bid for bid in allowed if bid.service == Service.ENERGY]
        made = UnitOffers(
            energy_bids,
            energy=tuple(offers.energy_offer(bid, unit, limits) for bid in energy_bids),
            fcas=tuple(offers.fcas_offer(bid, unit) for bid in allowed if bid.service != Service.ENERGY),
        )
        self._latest[unit.duid] = basis, made
        return made


def assemble(state: MarketState, book: OfferBook | None = None) -> tuple[DispatchInput, list[str]]:
    """The engine's input, and a warning for each stale or missing value."""
    book = book or OfferBook()
    case, warnings = _assemble_run(state, book)
    left_in = state.measures.left_in_prices()
    if left_in != state.measures:
        case = replace(case, pricing_case=_rerun(state, case, left_in, state.pricing_start, book))
    return case, warnings


def without_intervention(state: MarketState, physical: DispatchInput) -> DispatchInput:
    """The input with no measure at all, whether or not it sets prices."""
    return _rerun(state, physical, Measures(), state.what_if_start, OfferBook())


def _rerun(
    state: MarketState, physical: DispatchInput, measures: Measures, start: Start | None, book: OfferBook
) -> DispatchInput:
    """A limit worked out from a telemetered point stays as it is, since that point was measured in the real system."""
    state = replace(state, measures=measures)
    if start:
        telemetry = telemetry_after(start.readings, state.telemetry, physical)
        state = replace(state, telemetry=telemetry, previous=start.previous)
    case, _ = _assemble_run(state, book)
    fed_back = {each.id for each in state.constraints if reads_a_point(each)}
    kept = {each.id: each for each in physical.constraints if each.id in fed_back}
    return replace(case, constraints=tuple(kept.get(each.id, each) for each in case.constraints))


def _assemble_run(state: MarketState, book: OfferBook) -> tuple[DispatchInput, list[str]]:
    assembly = _Assembly(state, book)
    case, shortfalls = with_holds(assembly.dispatch_input(), state.measures.holds, state.units)
    snapshot = snapshot_of(case, state.units, state.telemetry)
    constraints, stand_ins = work_out(state.constraints, snapshot, case.price_cap)
    held = hold_non_conforming(case, state.non_conforming, state.directed_mw)
    declared = [unit for duid, unit in state.units.items() if duid in state.non_conforming]
    held_links = hold_non_conforming_links(case, declared, state.directed_mw)
    case = replace(case, constraints=(*constraints, *held, *held_links, *case.constraints))
    return case, assembly.warnings + stand_ins + shortfalls


def _fast_start_state(profile: FastStartProfile | None, initial_mw: float, last: UnitResult | None) -> FastStartState:
    """The state that the last run left. A unit that was running before it had a profile is past all of it."""
    state = last.fast_start_state if last else FastStartState()
    told_to_stop = last is not None and not last.targets_mw[Service.ENERGY]
    if profile and state.mode == Mode.OFF and abs(initial_mw) >= RUNNING_MW and not told_to_stop:
        return FastStartState(Mode.RELEASING.value, profile.t4_min)
    return state


class _Assembly:
    def __init__(self, state: MarketState, book: OfferBook) -> None:
        self.state = state
        self.book = book
        self.warnings: list[str] = []
        self.bids: dict[str, list[PeriodBid]] = defaultdict(list)
        for bid in state.bids:
            self.bids[bid.duid].append(bid)

    def offers_of(self, unit: RegisteredUnit) -> UnitOffers:
        return self.book.offers_of(unit, self.bids[unit.duid], self.state.limits)

    def dispatch_input(self) -> DispatchInput:
        state = self.state
        demand_mw = {region: self.demand_mw(region) - state.measures.reduction_mw(region) for region in state.regions}
        plant = [unit for unit in state.units.values() if unit.kind != UnitKind.LINK and unit.is_dispatched]
        return DispatchInput(
            interval_end=state.interval_end,
            price_cap=float(state.limits.cap),
            price_floor=float(state.limits.floor),
            regions=tuple(RegionInput(region, mw) for region, mw in demand_mw.items()),
            units=tuple(self.unit(unit) for unit in plant),
            interconnectors=tuple(self.interconnector(rated, demand_mw) for rated in state.interconnectors),
            interval_minutes=state.minutes,
        )

    def demand_mw(self, region: str) -> float:
        if region in self.state.demand_forecasts_mw:
            return self.state.demand_forecasts_mw[region]
        measured_mw = self.state.telemetry.fresh(Source.REGION, region)
        if measured_mw is None:
            raise Refused(f"{region} has no demand forecast for the interval, and no fresh measurement of demand.")
        self.warnings.append(f"{region} has no demand forecast; its measured demand was used.")
        return measured_mw

    def initial_mw(self, source: Source, subject: str, last_target_mw: float | None) -> float:
        """The measured MW. Without a fresh measurement, plant is taken to have reached its last target."""
        fresh_mw = self.state.telemetry.fresh(source, subject)
        if fresh_mw is not None:
            return fresh_mw
        stale_mw = self.state.telemetry.last(source, subject)
        used_mw = (stale_mw or 0.0) if last_target_mw is None else last_target_mw
        fault = "missing" if stale_mw is None else "stale"
        self.warnings.append(f"{subject}'s telemetry is {fault}; {used_mw:.1f} MW was used.")
        return used_mw

    def unit(self, unit: RegisteredUnit) -> UnitInput:
        offered = self.offers_of(unit)
        last = self.state.previous.units.get(unit.duid) if self.state.previous else None
        initial_mw = self.initial_mw(Source.UNIT, unit.duid, last.targets_mw[Service.ENERGY] if last else None)
        profile = offers.fast_start_profile(offered.energy_bids)
        return UnitInput(
            duid=unit.duid,
            region=unit.region,
            kind=unit.kind,
            initial_mw=initial_mw,
            energy=offered.energy,
            fcas=offered.fcas,
            agc=self.agc(unit.duid),
            forecast_mw=self.forecast_mw(unit, initial_mw),
            fast_start=profile,
            fast_start_state=_fast_start_state(profile, initial_mw, last),
            storage=self.storage(unit, offered.energy_bids),
            energy_limit_mwh=self.state.energy_left_mwh.get(unit.duid),
        )

    def agc(self, duid: str) -> Agc:
        def last(quantity: Quantity) -> float | None:
            return self.state.telemetry.last(Source.UNIT, duid, quantity)

        return Agc(
            on=bool(last(Quantity.AGC_ON)),
            min_mw=last(Quantity.AGC_MIN_MW),
            max_mw=last(Quantity.AGC_MAX_MW),
            ramp_up_mw_per_min=last(Quantity.RAMP_UP_MW_PER_MIN),
            ramp_down_mw_per_min=last(Quantity.RAMP_DOWN_MW_PER_MIN),
        )

    def forecast_mw(self, unit: RegisteredUnit, initial_mw: float) -> float | None:
        if unit.schedule != Schedule.SEMI_SCHEDULED:
            return None
        if unit.duid in self.state.intermittent_forecasts_mw:
            return self.state.intermittent_forecasts_mw[unit.duid]
        self.warnings.append(f"{unit.duid} has no forecast; its present output was used.")
        return max(initial_mw, 0.0)

    def storage(self, unit: RegisteredUnit, energy_bids: list[PeriodBid]) -> Storage | None:
        if unit.kind != UnitKind.BIDIRECTIONAL or unit.capability.storage_mwh is None:
            return None
        stored_mwh = self.state.telemetry.fresh(Source.UNIT, unit.duid, Quantity.STORED_MWH)
        if stored_mwh is None:
            self.warnings.append(f"{unit.duid}'s stored energy is stale or missing; only its bid limited it.")
            return None
        limits_mwh = {bid.direction: bid.periods.energy_limit_mwh for bid in energy_bids}
        return Storage(
            stored_mwh=stored_mwh,
            capacity_mwh=unit.capability.storage_mwh,
            charge_efficiency=unit.capability.charge_efficiency,
            min_mwh=limits_mwh.get(Direction.GEN),
            max_mwh=limits_mwh.get(Direction.LOAD),
        )

    def interconnector(self, rated: RatedInterconnector, demand_mw: dict[str, float]) -> InterconnectorInput:
        last = self.state.previous.interconnectors.get(rated.id) if self.state.previous else None
        equation = rated.losses
        link = MarketLink(self.link_end(rated, rated.from_region), self.link_end(rated, rated.to_region))
        return InterconnectorInput(
            id=rated.id,
            from_region=rated.from_region,
            to_region=rated.to_region,
            initial_mw=self.initial_mw(Source.INTERCONNECTOR, rated.id, last.flow_mw if last else None),
            min_mw=rated.min_mw,
            max_mw=rated.max_mw,
            losses=LossCurve(equation.points_mw, equation.segment_slopes(demand_mw), equation.from_region_share),
            market_link=None if rated.regulated else link,
        )

    def link_end(self, rated: RatedInterconnector, region: str) -> LinkEnd:
        for unit in self.state.units.values():
            if unit.interconnector == rated.id and unit.region == region:
                offer = next(iter(self.offers_of(unit).energy), None)
                return LinkEnd(offer, float(unit.loss_factors.generation), float(unit.loss_factors.load))
        return LinkEnd(None)
