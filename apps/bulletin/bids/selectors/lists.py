"""The published lists of a day (NER 3.13.4(p), (q), (w))."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from datetime import date, datetime
from itertools import accumulate
from typing import Any

import msgspec
import numpy as np
from django.db.models import Q
from msgspec.structs import fields

from apps.bidding.models import Bid
from apps.bidding.rules.bids import PeriodRange, range_holding
from apps.bulletin.bids.selectors import days
from apps.bulletin.bids.selectors.plant import Column
from apps.bulletin.lazy_rows import LazyRows
from apps.bulletin.rules.bids import records
from apps.bulletin.rules.bids.choices import Choice
from apps.core.bulk import as_text
from apps.core.market_time import INTERVAL, first_and_last_interval, in_market_time, period_end, period_of, show
from apps.core.products import BANDS, Service
from apps.dispatch.models import Departure, DispatchRun, RunStatus

NOT_BID = PeriodRange(0, 0, max_avail_mw=0.0, band_mw=(0.0,) * BANDS)
QUANTITIES = [field.name for field in fields(records.BidInterval) if field.name in PeriodRange.__struct_fields__]


def final_bids(choice: Choice) -> list[records.FinalBid]:
    bids = (bid for index in days.indexes(choice.day, choice.services) for bid in index.bids if choice.holds(bid))
    return sorted(bids, key=lambda bid: bid.unit)


def rebids(choice: Choice, search: str = "") -> list[records.PublishedRebid]:
    """The earliest first. `search` is text in the reason."""
    made = (rebid for index in days.indexes(choice.day, choice.services) for rebid in index.rebids)
    wanted = (rebid for rebid in made if choice.holds(rebid) and search.casefold() in rebid.reason.casefold())
    return sorted(wanted, key=lambda rebid: rebid.submitted_at)


def inflexible(choice: Choice) -> list[records.InflexibleSpell]:
    [index] = days.indexes(choice.day, [Service.ENERGY])
    return [spell for spell in index.inflexible if choice.holds(spell)]


def quantities(choice: Choice, interval_end: datetime | None = None) -> Sequence[records.BidInterval]:
    """Each bid's intervals in turn, or just one of them."""
    periods = [(bid, range(bid.first_period, bid.last_period + 1)) for bid in final_bids(choice)]
    if interval_end:
        only = period_of(interval_end)
        periods = [(bid, range(only, only + 1)) for bid, held in periods if only in held]
    starts = [0, *accumulate(len(held) for _, held in periods)]

    def make(positions: range) -> list[records.BidInterval]:
        places = [(bisect_right(starts, position) - 1, position) for position in positions]
        wanted = [(periods[row][0], periods[row][1][position - starts[row]]) for row, position in places]
        ranges = _ranges_on(choice.day, {bid.bid_id for bid, _ in wanted})
        return [_bid_interval(bid, ranges[bid.bid_id], choice.day, period) for bid, period in wanted]

    return LazyRows(starts[-1], make)


def unit_intervals(choice: Choice, interval_end: datetime | None = None) -> Sequence[records.UnitInterval]:
    """Each unit's dispatched intervals in turn, or just one of them."""
    plant, grid = days.plant_day(choice.day)
    wanted = ~np.isnan(grid[:, :, Column.TARGET])
    wanted[[row for row, unit in enumerate(plant.units) if not choice.holds(unit)]] = False
    if interval_end:
        wanted &= np.arange(wanted.shape[1]) == period_of(interval_end) - 1
    places = np.argwhere(wanted)
    ends = [period_end(choice.day, column + 1) for column in range(wanted.shape[1])]

    def make(positions: range) -> list[records.UnitInterval]:
        rows, columns = places[positions].T
        values = grid[rows, columns].astype(float).round(3).tolist()
        found = zip(rows, columns, values, strict=True)
        return [_unit_interval(plant.units[row], ends[column], cells) for row, column, cells in found]

    return LazyRows(len(places), make)


def semi_scheduled(choice: Choice) -> list[records.SemiScheduledTotal]:
    plant, grid = days.plant_day(choice.day)
    totals = []
    for region in {unit.region for unit in plant.units}:
        held = grid[[row for row, unit in enumerate(plant.units) if unit.region == region and choice.holds(unit)]]
        has_forecast = ~np.isnan(held[:, :, Column.FORECAST])
        forecast_mw, target_mw = (
            held[:, :, column].sum(axis=0, dtype=float, where=has_forecast).round(2).tolist()
            for column in (Column.FORECAST, Column.TARGET)
        )
        totals += [
            records.SemiScheduledTotal(period_end(choice.day, row + 1), region, forecast_mw[row], target_mw[row])
            for row in np.flatnonzero(has_forecast.any(axis=0)).tolist()
        ]
    return sorted(totals, key=lambda total: (total.interval_end, total.region))


def irregularities(choice: Choice) -> list[records.Irregularity]:
    """Nothing that happened after the day is told, not even that a unit conforms again."""
    first, last = first_and_last_interval(choice.day)
    declared = Departure.objects.filter(Q(ended_at=None) | Q(ended_at__gt=first - INTERVAL), declared_at__lt=last)
    if choice.unit:
        declared = declared.filter(unit__duid__iexact=choice.unit)
    if choice.participant:
        declared = declared.filter(participant__id__iexact=choice.participant)
    failed = DispatchRun.objects.filter(status=RunStatus.FAILED, interval_end_at__range=(first, last))
    found = [_non_conformance(departure, last) for departure in declared]
    found += [_failure(*ends) for ends in failed.values_list("interval_end_at", "carried_from__interval_end_at")]
    return sorted(found, key=lambda irregularity: irregularity.started_at)


def _ranges_on(day: date, bid_ids: set[int]) -> dict[int, tuple[PeriodRange, ...]]:
    """Decodes straight from the stored text, which is several times quicker than by way of the model's JSON."""
    decode = msgspec.json.Decoder(tuple[PeriodRange, ...] | None).decode
    stored = Bid.objects.filter(pk__in=bid_ids).values_list(
        "pk", "trading_date", as_text("ranges"), as_text("sent_ranges")
    )
    return {
        pk: Bid(trading_date=bid_date, ranges=decode(ranges), sent_ranges=decode(sent or "null")).ranges_on(day)
        for pk, bid_date, ranges, sent in stored
    }


def _bid_interval(
    bid: records.FinalBid, ranges: tuple[PeriodRange, ...], day: date, period: int
) -> records.BidInterval:
    part = range_holding(ranges, period) or NOT_BID
    values: dict[str, Any] = {name: getattr(part, name) for name in QUANTITIES}
    names = (bid.unit, bid.participant, bid.region, bid.fuel, bid.service, bid.side)
    return records.BidInterval(*names, period_end(day, period), **values)


def _unit_interval(unit: records.Owned, interval_end: datetime, cells: list[float]) -> records.UnitInterval:
    initial_mw, target_mw, available_mw, cap, *reports = cells
    forecast_mw, up, down = (None if math.isnan(value) else value for value in reports)
    names = (unit.unit, unit.participant, unit.region, unit.fuel)
    return records.UnitInterval(
        *names, interval_end, initial_mw, target_mw, available_mw, bool(cap), forecast_mw, up, down
    )


def _non_conformance(departure: Departure, day_end: datetime) -> records.Irregularity:
    ended_at = departure.ended_at if departure.ended_at and departure.ended_at <= day_end else None
    service = Service(departure.service).label
    return records.Irregularity(
        kind="non-conformance",
        unit=departure.unit_id,
        participant=departure.participant_id,
        started_at=in_market_time(departure.declared_at or departure.started_at),
        ended_at=in_market_time(ended_at) if ended_at else None,
        detail=f"{service}: off target from {show(departure.started_at)}, and declared non-conforming (NER 3.8.23).",
    )


def _failure(interval_end: datetime, carried_from: datetime | None) -> records.Irregularity:
    end = in_market_time(interval_end)
    outcome = f"The values of {show(carried_from)} stood" if carried_from else "No earlier run could stand in"
    detail = f"Dispatch did not solve. {outcome} (NER 3.8.21(b))."
    return records.Irregularity("failed run", None, None, end - INTERVAL, end, detail)
