"""Writes bids in AEMO's JSON, so that `json_reading` gives them back exactly."""

from collections.abc import Iterable
from typing import Any

from apps.bidding.rules.bids import BidDraft, Explanation, PeriodRange
from apps.bidding.rules.formats.vocabulary import (
    PERIOD_KEYS,
    PROFILE_KEYS,
    TEXT_KEYS,
    TIME_KEYS,
    KnownUnit,
    Units,
    plain_number,
)
from apps.core import market_time
from apps.core.products import Direction, Service, UnitKind

Json = dict[str, Any]


def write(drafts: Iterable[BidDraft], units: Units, *, dated_times: bool = True) -> Json:
    """The lists of a submission. AEMO gives an explanation's times without dates; a file keeps them."""
    lists: Json = {"energyBids": [], "fcasBids": [], "mnspBids": []}
    for draft in drafts:
        unit = units[draft.duid.upper()]
        bid: Json = {"tradingDate": draft.trading_date.isoformat()}
        if draft.explanation:
            bid["rebidExplanation"] = explanation(draft.explanation, dated_times=dated_times)
        if unit.kind == UnitKind.LINK and draft.service == Service.ENERGY:
            _add_link(lists["mnspBids"], bid | {"interconnectorId": unit.interconnector}, draft, unit)
        elif draft.service == Service.ENERGY:
            lists["energyBids"].append(bid | _unit_bid(draft) | {"energyPeriods": _periods(draft)})
        else:
            lists["fcasBids"].append(
                bid | _unit_bid(draft) | {"service": draft.service, "fcasPeriods": _periods(draft)}
            )
    return {key: bids for key, bids in lists.items() if bids}


def explanation(given: Explanation, *, dated_times: bool) -> Json:
    written = {key: text for field, key in TEXT_KEYS.items() if (text := getattr(given, field))}
    for field, key in TIME_KEYS.items():
        if time := getattr(given, field):
            local = market_time.in_market_time(time)
            written[key] = local.isoformat() if dated_times else f"{local:%H:%M:%S}"
    return written


def _unit_bid(draft: BidDraft) -> Json:
    bid: Json = {"duid": draft.duid, "prices": [float(price) for price in draft.prices]}
    if draft.direction != Direction.BIDIRECTIONAL:
        bid["direction"] = draft.direction
    if draft.fast_start:
        bid["fastStartProfile"] = _numbers(draft.fast_start, PROFILE_KEYS)
    if draft.daily_energy_mwh is not None:
        bid["dailyEnergyConstraint"] = plain_number(draft.daily_energy_mwh)
    return bid


def _add_link(bids: list[Json], heading: Json, draft: BidDraft, unit: KnownUnit) -> None:
    """The two directions share a bid if they share its day and explanation."""
    side, opposite = ("mnspBidExport", "mnspBidImport") if unit.exports else ("mnspBidImport", "mnspBidExport")
    periods = _periods(draft)
    for period in periods:
        if period.get("rampDownRate") == period.get("rampUpRate"):
            period.pop("rampDownRate", None)
    link = {"linkId": draft.duid, "prices": [float(price) for price in draft.prices], "mnspPeriods": periods}
    for bid in bids:
        if opposite in bid and bid == heading | {opposite: bid[opposite]}:
            bid[side] = link
            return
    bids.append(heading | {side: link})


def _periods(draft: BidDraft) -> list[Json]:
    periods = []
    for part in draft.ranges:
        values = _amounts(part)
        periods += [{"periodId": period} | values for period in range(part.first, part.last + 1)]
    return periods


def _amounts(part: PeriodRange) -> Json:
    return _numbers(part, PERIOD_KEYS) | {"bandAvail": [plain_number(mw) for mw in part.band_mw]}


def _numbers(record: object, keys: dict[str, str]) -> Json:
    return {key: plain_number(value) for field, key in keys.items() if (value := getattr(record, field)) is not None}
