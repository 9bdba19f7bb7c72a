"""Daily, weekly and annual statistics, and 30-minute prices."""

from collections import defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from apps.bulletin.history import columns, subjects
from apps.bulletin.history.moments import day_of, in_address, year_of
from apps.bulletin.history.selectors import statistics
from apps.bulletin.history.selectors.statistics import Period
from apps.bulletin.history.selectors.tables import Row, Table
from apps.bulletin.history.views import presenting
from apps.bulletin.history.views.histories import linking
from apps.bulletin.rules.history import windows
from apps.bulletin.rules.history.readings import WHOLE_MARKET
from apps.bulletin.rules.history.windows import DAY, HALF_HOUR
from apps.core import clock
from apps.core.access import allow, anyone
from apps.core.market_time import INTERVAL
from apps.core.products import FCAS
from apps.registration import disclosure

SECTIONS = (
    ("Prices, load and energy", "regions", subjects.REGIONS, subjects.REGIONS.compared),
    ("Intervals in each price band", "regions", subjects.REGIONS, tuple(columns.PRICE_BANDS)),
    ("Flows and loss factors", "interconnectors", subjects.INTERCONNECTORS, subjects.INTERCONNECTORS.compared),
    ("Mean frequency control prices", "fcas", subjects.FCAS_MARKETS, subjects.FCAS_MARKETS.compared),
)


@allow(anyone)
def period_statistics(request: HttpRequest, period: Period) -> HttpResponse:
    day = period.first_day(day_of(request.GET))
    whole = period.window(day, DAY)
    tables = {part: Table(known, whole) for part, (_, known) in statistics.PARTS.items()}
    query = f"?at={in_address(whole.end)}&span={period.days}d"
    sections = []
    for title, part, kind, keys in SECTIONS:
        totals = tables[part].all_totals("subject")
        if keys == tuple(columns.PRICE_BANDS):
            totals = [row for row in totals if row["subject"] != WHOLE_MARKET]
        grid = presenting.grid(tables[part].columns, keys, totals, linking(kind, query))
        sections.append({"title": title, "grid": grid, "api": reverse(f"api-statistics-{period.name}-{part}")})
    charted = Table(columns.REGION, period.window(day, HALF_HOUR))
    context = {
        "period": period,
        "sections": sections,
        "charts": [presenting.comparison_chart(charted, key, are_regions=True) for key in ("price", "demand_mw")],
        "intervals": tables["regions"].totals(WHOLE_MARKET)["intervals"],
        "all_intervals": (whole.end - whole.start) // INTERVAL,
        "last_day": day + (period.days - 1) * DAY,
        "range": f"since={in_address(whole.start + INTERVAL)}&at={in_address(whole.end)}",
    }
    return render(request, "history/statistics.html", context | day_navigation(day, period.days * DAY))


@allow(anyone)
def half_hour_prices(request: HttpRequest) -> HttpResponse:
    day = day_of(request.GET)
    window = windows.of_days(day, 1, HALF_HOUR)
    prices: dict[datetime, dict[str, Decimal]] = defaultdict(dict)
    for row in statistics.half_hour_prices(window):
        prices[row["period_end"]][row["region"]] = row["price"]
    regions = sorted({region for each in prices.values() for region in each})
    lines = [
        presenting.series(name, f"region-{name}", (each.get(name) for each in prices.values())) for name in regions
    ]
    context = {
        "regions": regions,
        "rows": [(end, [each.get(region) for region in regions]) for end, each in prices.items()],
        "charts": [presenting.chart_of("Price", columns.PRICE, presenting.chart_times(prices, HALF_HOUR), lines)],
        "since": in_address(window.start + HALF_HOUR),
        "until": in_address(window.end),
    }
    return render(request, "history/half_hours.html", context | day_navigation(day, DAY))


@allow(anyone)
def fcas_year(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    year = year_of(request.GET, now)
    rows = statistics.fcas_year(year, now)
    regional = [row for row in rows if row["region"] != WHOLE_MARKET]
    totals = [row for row in rows if row["region"] == WHOLE_MARKET]
    for total in totals:
        total["costs"] = [row["cost"] for row in regional if row["service"] == total["service"]]
    regions = list(dict.fromkeys(row["region"] for row in regional))
    bars = [
        presenting.series(name, f"region-{name}", (row["cost"] for row in regional if row["region"] == name), "bar")
        for name in regions
    ]
    context = {
        "year": year,
        "rows": totals,
        "regions": regions,
        "cost": sum(row["cost"] for row in totals),
        "public_to": min(disclosure.last_public_date(now), date(year + 1, 6, 30)),
        "charts": [presenting.chart_of("Cost", "$", [service.label for service in FCAS], bars)],
    }
    return render(request, "history/fcas_year.html", context)


def day_navigation(day: date, move: timedelta) -> Row:
    """For parts/day.html."""
    return {"day": day, "earlier": (day - move).isoformat(), "later": (day + move).isoformat()}
