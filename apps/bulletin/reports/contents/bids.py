"""The final bids of trading days that have ended (NER 3.13.4(p))."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from apps.bidding.models import Bid
from apps.bidding.rules.bids import PeriodRange
from apps.bulletin.rules.reports.tables import dispatch as tables
from apps.bulletin.rules.reports.writing import Gap, Row, Section, cell
from apps.core import market_time

BidsByDay = Mapping[date, Sequence[int]]
GAP = Gap()
PERIOD_COLUMNS = {
    "MAXAVAIL": "max_avail_mw",
    "FIXEDLOAD": "fixed_load_mw",
    "ROCUP": "ramp_up_mw_per_min",
    "ROCDOWN": "ramp_down_mw_per_min",
    "ENABLEMENTMIN": "enablement_min_mw",
    "ENABLEMENTMAX": "enablement_max_mw",
    "LOWBREAKPOINT": "low_break_mw",
    "HIGHBREAKPOINT": "high_break_mw",
    "PASAAVAILABILITY": "pasa_avail_mw",
    "ENERGYLIMIT": "energy_limit_mwh",
    "RECALL_PERIOD": "recall_hours",
}
PROFILE_COLUMNS = {"MINIMUMLOAD": "min_load_mw", "T1": "t1_min", "T2": "t2_min", "T3": "t3_min", "T4": "t4_min"}


def days(bids: BidsByDay) -> Section:
    return tables.BID_DAYS.section(_day_row(bid, day) for day, ids in bids.items() for bid in _bids(ids))


def periods(bids: BidsByDay) -> Section:
    return Section(tables.BID_PERIODS, (line for day, ids in bids.items() for line in _period_lines(day, ids)))


def _bids(ids: Sequence[int]) -> list[Bid]:
    found = Bid.objects.select_related("series", "submission").in_bulk(ids).values()
    return sorted(found, key=lambda bid: (bid.series.unit_id, bid.series.service, bid.series.direction))


def _key(bid: Bid, day: date) -> Row:
    return {
        "SETTLEMENTDATE": day,
        "DUID": bid.series.unit_id,
        "BIDTYPE": bid.series.service,
        "DIRECTION": bid.series.direction,
        "BIDSETTLEMENTDATE": bid.trading_date,
        "OFFERDATE": bid.submission.submitted_at,
        "VERSIONNO": bid.version,
        "LASTCHANGED": bid.submission.submitted_at,
    }


def _day_row(bid: Bid, day: date) -> Row:
    profile = bid.profile
    return {
        **_key(bid, day),
        "PARTICIPANTID": bid.submission.participant_id,
        "DAILYENERGYCONSTRAINT": bid.daily_energy_mwh,
        "REBIDEXPLANATION": bid.reason,
        "ENTRYTYPE": "REBID" if bid.is_rebid else "DAILY",
        **{f"PRICEBAND{band}": price for band, price in enumerate(bid.prices, start=1)},
        **{column: getattr(profile, name) for column, name in PROFILE_COLUMNS.items() if profile},
    }


def _period_lines(day: date, ids: Sequence[int]) -> Iterator[str]:
    """A real day has half a million, so each range of like periods is laid out once."""
    ends = [cell(market_time.period_end(day, period)) for period in range(market_time.PERIODS_PER_DAY + 1)]
    for bid in _bids(ids):
        key = {**_key(bid, day), "INTERVAL_DATETIME": GAP, "PERIODID": GAP}
        for like in bid.ranges_on(day):
            before, between, after = tables.BID_PERIODS.pieces({**key, **_quantities(like)})
            for period in range(like.first, like.last + 1):
                yield f"{before}{ends[period]}{between}{period}{after}"


def _quantities(like: PeriodRange) -> Row:
    bands = {f"BANDAVAIL{band}": mw for band, mw in enumerate(like.band_mw, start=1)}
    return {column: getattr(like, name) for column, name in PERIOD_COLUMNS.items()} | bands
