"""A rebid for every unit, and the proof that dispatch used it. Django must be set up first."""

from collections import defaultdict
from datetime import datetime
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from apps.bidding import selectors
from apps.bidding.api.aemo.protocol import MARKET_HEADER, PARTICIPANT_HEADER
from apps.bidding.models import Bid
from apps.bidding.rules.bids import BidDraft, Explanation, PeriodRange, range_holding
from apps.bidding.rules.formats import json_writing
from apps.bidding.rules.starting_bid import starting_bid
from apps.core import market_time
from apps.core.products import BANDS, Service
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.selectors import runs
from apps.registration import selectors as registration
from apps.registration.rules.units import RegisteredUnit
from apps.registration.services import issue_participant_token
from benchmarks.load.traffic import Call

SUBMIT = "/NEMWholesale/bidding/v1/submitBids"
REASON = "Load test"


class Rebid(NamedTuple):
    draft: BidDraft
    call: Call


def one_for_each_unit(interval_end: datetime, at: datetime) -> list[Rebid]:
    """In AEMO's JSON with all 288 periods, as a bidding client sends it."""
    day, units, known = market_time.trading_date_of(interval_end), registration.units_at(at), selectors.known_units()
    owners = {unit.participant for unit in units.values()}
    tokens = {owner: issue_participant_token(owner, at=at, by=None) for owner in owners}
    in_force = defaultdict(list)
    for bid in selectors.bids_in_force(day):
        in_force[bid.series.unit_id].append(bid.as_draft(day))
    rebids = []
    for duid, unit in units.items():
        before = _main_bid(unit, in_force[duid], interval_end)
        ranges = tuple(_moved(periods, unit) for periods in before.ranges)
        draft = replace(before, ranges=ranges, explanation=Explanation(REASON, event_at=at))
        headers = {
            "Authorization": f"Bearer {tokens[unit.participant]}",
            "Content-Type": "application/json",
            PARTICIPANT_HEADER: unit.participant,
            MARKET_HEADER: "NEM",
        }
        rebids.append(Rebid(draft, Call(SUBMIT, headers, msgspec.json.encode(json_writing.write([draft], known)))))
    return rebids


def count_stored() -> int:
    return Bid.objects.filter(reason=REASON).values("series__unit").distinct().count()


def count_used(rebids: list[Rebid], interval_end: datetime) -> int:
    """Those whose bands are in the input that the interval's run stored."""
    run = runs.runs().get(interval_end_at=interval_end)
    case = None if run.error else runs.input_of(run)
    offered = _offered_mw(case) if case else {}
    period = market_time.period_of(interval_end)
    wanted = [(rebid.draft, range_holding(rebid.draft.ranges, period)) for rebid in rebids]
    return sum(
        periods is not None and offered.get((draft.duid, draft.service, draft.direction)) == periods.band_mw
        for draft, periods in wanted
    )


def _main_bid(unit: RegisteredUnit, in_force: list[BidDraft], interval_end: datetime) -> BidDraft:
    """Its bid for energy or, if it has none, for another service."""
    if in_force:
        return min(in_force, key=lambda draft: draft.service != Service.ENERGY)
    service = next(service for service in Service if unit.directions(service))
    return starting_bid(unit, market_time.trading_date_of(interval_end), service, unit.directions(service)[0])


def _moved(periods: PeriodRange, unit: RegisteredUnit) -> PeriodRange:
    """Moves a megawatt from the largest band to the next. A few real ramp rates are above those registered."""
    bands = list(periods.band_mw)
    largest = bands.index(max(bands))
    bands[largest] = max(bands[largest] - 1, 0)
    bands[(largest + 1) % BANDS] += 1
    most = unit.capability.max_ramp_mw_per_min
    up, down = (rate and min(rate, most) for rate in (periods.ramp_up_mw_per_min, periods.ramp_down_mw_per_min))
    return replace(periods, band_mw=tuple(bands), ramp_up_mw_per_min=up, ramp_down_mw_per_min=down)


def _offered_mw(case: DispatchInput) -> dict[tuple[str, str, str], tuple[float, ...]]:
    offered: dict[tuple[str, str, str], tuple[float, ...]] = {}
    for unit in case.units:
        offered |= {(unit.duid, Service.ENERGY, offer.direction): offer.band_mw for offer in unit.energy}
        offered |= {(unit.duid, offer.service, offer.direction): offer.band_mw for offer in unit.fcas}
    links = {line.id: line for line in case.interconnectors}
    for duid, registered in registration.units_at(case.interval_end - market_time.INTERVAL).items():
        if (line := links.get(registered.interconnector or "")) and line.market_link:
            end = line.market_link.from_end if registered.region == line.from_region else line.market_link.to_end
            offered |= {(duid, Service.ENERGY, end.offer.direction): end.offer.band_mw} if end.offer else {}
    return offered
