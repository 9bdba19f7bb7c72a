"""What the overview adds to an interval's dispatch: the outlook and the notices, as they stood at the time."""

from collections import defaultdict
from datetime import datetime, timedelta

import msgspec

from apps.bulletin.history.moments import Moment
from apps.bulletin.history.selectors.markets import Scope, energy_prices
from apps.bulletin.history.selectors.tables import Row
from apps.bulletin.rules.history.tallies import PRICE_SCALE
from apps.core import market_time
from apps.core.bulk import as_text
from apps.core.frozen import unpack
from apps.core.models import Notice
from apps.core.notices import selectors as notices
from apps.dispatch.models import RegionDispatch
from apps.dispatch.predispatch.models import Resolution
from apps.dispatch.predispatch.selectors import runs as predispatch
from apps.dispatch.rules.predispatch.outputs import Outline, PriceRow
from apps.dispatch.selectors import cumulative, runs
from apps.network.models import Region
from apps.pasa.assessments import selectors as pasa
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.adequacy.results import LEVEL_NAMES, Result

SPANS = ("6h", "1d", "3d")
NOTICES_SHOWN = 6
LONGEST_PREDISPATCH = timedelta(days=2)
PEAK_SOUGHT_WITHIN = timedelta(hours=24)
NO_RESERVE: Row = dict.fromkeys(("reserve_mw", "reserve_at", "reserve_level", "reserve_condition"))


def forecast(moment: Moment) -> list[PriceRow]:
    """The best forecast of each later period: by five minutes as far as that went, then by 30."""
    rows: list[PriceRow] = []
    covered_to = moment.interval_end
    for resolution in (Resolution.FIVE_MINUTE, Resolution.HALF_HOUR):
        ends = (moment.interval_end, moment.interval_end + LONGEST_PREDISPATCH)
        known = predispatch.published_runs().filter(resolution=resolution, end_at__range=ends, ran_at__lte=moment.as_of)
        if packed := predispatch.packed(known.order_by("-end_at", "-id").first(), "packed_outline"):
            rows += [row for row in unpack(packed, Outline).prices if row.interval_end > covered_to]
            covered_to = rows[-1].interval_end if rows else covered_to
    return rows


def regions(moment: Moment, ahead: list[PriceRow]) -> list[Row]:
    """For each: its price, the day's forecast peak, the cumulative price, and the week's tightest reserve."""
    end = moment.interval_end
    prices = dict(runs.current_prices().filter(interval_end_at=end).values_list("region", "energy"))
    sums, threshold = cumulative.cumulative_prices(end), cumulative.threshold(end)
    assessed = pasa.published(Term.SHORT).filter(run_at__lte=moment.as_of, published_at__lte=moment.as_of)
    assessment = assessed.order_by("-run_at", "-id").first()
    return [
        {"region": region, "price": prices.get(region), "cumulative_price": sums.get(region), "threshold": threshold}
        | _forecast_peak(region, ahead, end)
        | _tightest_reserve(region, assessment.result if assessment else None, end)
        for region in Region.objects.values_list("id", flat=True)
    ]


def intervals(moment: Moment) -> list[Row]:
    """Energy prices, demand and fuel mix for the charts, oldest first, in the shape of the websocket's messages."""
    within = Scope(moment.window.start, moment.interval_end).times
    prices = energy_prices(within)
    rows = RegionDispatch.objects.filter(within).values_list("run", "region", "demand_mw", as_text("fuel_mw"))
    found: dict[int, Row] = defaultdict(lambda: {"prices": {}, "regions": {}})
    for run, region, demand_mw, fuel_mw in rows:
        found[run]["prices"][region] = {"ENERGY": prices[run, region] / PRICE_SCALE}
        found[run]["regions"][region] = {"demand_mw": demand_mw, "fuel_mw": msgspec.json.decode(fuel_mw)}
    ends = runs.runs().filter(within).reverse().values_list("id", "interval_end_at")
    return [{"interval_end": market_time.in_market_time(end), **found[run]} for run, end in ends if run in found]


def latest_notices(moment: Moment) -> list[Notice]:
    return list(notices.notices().filter(issued_at__lte=moment.as_of)[:NOTICES_SHOWN])


def _forecast_peak(region: str, ahead: list[PriceRow], after: datetime) -> Row:
    own = [row for row in ahead if row.region == region and row.interval_end <= after + PEAK_SOUGHT_WITHIN]
    peak = max(own, key=lambda row: row.price, default=None)
    return {
        "next_price": own[0].price if own else None,
        "peak_price": peak.price if peak else None,
        "peak_at": market_time.in_market_time(peak.interval_end) if peak else None,
    }


def _tightest_reserve(region: str, result: Result | None, after: datetime) -> Row:
    """The period of the worst condition, and of those the one with least reserve."""
    if result is None or region not in result.regions:
        return NO_RESERVE
    columns = result.regions[region]
    periods = zip(columns["level"], columns["reserve_mw"], result.ends, strict=True)
    ahead = [period for period in periods if period[2] > after]
    if not ahead:
        return NO_RESERVE
    level, reserve_mw, end = min(ahead, key=lambda period: (-period[0], period[1]))
    return {
        "reserve_mw": reserve_mw,
        "reserve_at": market_time.in_market_time(end),
        "reserve_level": level,
        "reserve_condition": LEVEL_NAMES[Term.SHORT][level],
    }
