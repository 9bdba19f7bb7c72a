"""A page for each region, interconnector, unit and participant, and their indexes."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from apps.bulletin.history import subjects
from apps.bulletin.history.moments import Moment, in_address, moment_of
from apps.bulletin.history.selectors import revisions, snapshots
from apps.bulletin.history.selectors.tables import Row
from apps.bulletin.history.subjects import Chart, Kind
from apps.bulletin.history.views import presenting
from apps.bulletin.rules.history.readings import WHOLE_MARKET
from apps.core import market_time
from apps.core.access import allow, anyone
from apps.core.market_time import INTERVAL
from apps.core.pages import page_of
from apps.dispatch.models import Flow
from apps.dispatch.pricing import selectors as pricing
from apps.network.models import Region
from apps.registration import disclosure
from apps.registration.models import UnitRegistration

MOST_CHANGED_PRICES = 100
SAME_IN_ONE_INTERVAL = ("min_price", "max_price")
WHOLE_MARKET_MIX = Chart("Fuel mix and demand of the whole market", ("demand_mw",), fuels=True)


@allow(anyone)
def index(request: HttpRequest, kind: Kind) -> HttpResponse:
    moment = moment_of(request.GET)
    table = kind.table(moment, request.user)
    are_regions = kind.model is Region
    charts = [presenting.comparison_chart(table, key, are_regions=are_regions) for key in kind.compared_in_charts]
    if kind is subjects.REGIONS:
        mix = table.rows(WHOLE_MARKET, ["demand_mw", *subjects.FUEL_KEYS])
        charts += presenting.subject_charts([WHOLE_MARKET_MIX], table, mix)
    totals = table.all_totals("subject")
    compared = presenting.grid(kind.columns, kind.compared, totals, linking(kind, presenting.kept_query(request)))
    context = {"kind": kind, "charts": charts if totals else [], "grid": compared, "api": reverse(f"api-{kind.route}")}
    return render(request, "history/index.html", context | presenting.navigation(moment))


@allow(anyone)
def fleet(request: HttpRequest, kind: Kind, listed: Callable[[datetime], list[Row]]) -> HttpResponse:
    moment = moment_of(request.GET)
    page = page_of(request, snapshots.matching(listed(moment.interval_end), request.GET.get("q", "")))
    context = {"kind": kind, "page": page, "api": reverse(f"api-{kind.route}"), "kept": presenting.kept_query(request)}
    return render(request, "history/fleet.html", context | presenting.navigation(moment, (), move=INTERVAL))


@allow(anyone)
def history(request: HttpRequest, key: str, kind: Kind) -> HttpResponse:
    subject, moment = kind.find(key), moment_of(request.GET)
    table = kind.table(moment, request.user, key)
    rows, totals = table.rows(key), table.totals(key)
    page = page_of(request, rows[::-1])
    context = {
        "kind": kind,
        "subject": subject,
        "kept": presenting.kept_query(request),
        "api": reverse(f"api-{kind.route}-one", args=[key]),
        "tiles": [presenting.cell(kind.columns[name], totals[name]) for name in kind.tiles],
        "charts": presenting.subject_charts(kind.charts, table, rows),
        "page": page,
        "grid": presenting.grid(kind.columns, _shown(kind, moment), page, lambda row: _period(row, key, kind, moment)),
    }
    template, extras = EXTRAS[kind.route]
    return render(request, template, context | extras(request, key, moment) | presenting.navigation(moment))


def linking(kind: Kind, query: str) -> Callable[[Row], Row]:
    """Heads each row with its subject, linked to its history."""

    def heading(row: Row) -> Row:
        name = row["subject"]
        if name == WHOLE_MARKET:
            return {"label": "Whole market"}
        url = reverse(f"{kind.route}-one", args=[name]) + query
        return {"label": name, "url": url, "region": kind.model is Region}

    return heading


def _shown(kind: Kind, moment: Moment) -> list[str]:
    repeats = (*SAME_IN_ONE_INTERVAL, "weighted_price") if kind is subjects.REGIONS else ()
    return [key for key in kind.shown if moment.window.step > INTERVAL or key not in repeats]


def _period(row: Row, key: str, kind: Kind, moment: Moment) -> Row:
    """A long period links to a closer look, and a region's interval to the reasons for its price."""
    end, step = row["period_end"], moment.window.step
    url = None
    if step > INTERVAL:
        url = f"?at={in_address(end)}&span={presenting.CLOSER_SPAN[step]}"
    elif kind.model is Region:
        url = reverse("why-price", args=[end], query={"region": key})
    return {"label": presenting.period_label(end, step), "url": url}


def _about_region(request: HttpRequest, region: str, moment: Moment) -> Row:
    changed = pricing.changed_prices(moment.window.start, moment.window.end).filter(region=region)
    return {
        "regions": Region.objects.all(),
        "versions": revisions.described(region, moment.window),
        "changed": changed[:MOST_CHANGED_PRICES],
        "most_changed": MOST_CHANGED_PRICES,
    }


def _about_line(request: HttpRequest, line: str, moment: Moment) -> Row:
    return {"flow": Flow.objects.filter(interconnector=line, interval_end_at=moment.interval_end).first()}


def _about_unit(request: HttpRequest, duid: str, moment: Moment) -> Row:
    versions = UnitRegistration.objects.filter(unit=duid).select_related("participant", "connection_point")
    held = versions.at(moment.interval_end - INTERVAL).first() or versions.order_by("valid_from_at").last()
    day = market_time.trading_date_of(moment.interval_end)
    bids_day = min(day, disclosure.last_public_date(moment.now))
    return {"held": held, "bids_day": bids_day} | _secrecy(request, held.participant_id if held else "", moment)


def _about_participant(request: HttpRequest, participant: str, moment: Moment) -> Row:
    return {"units": snapshots.units(moment.interval_end, [participant])} | _secrecy(request, participant, moment)


def _secrecy(request: HttpRequest, participant: str, moment: Moment) -> Row:
    day = market_time.trading_date_of(moment.interval_end)
    disclosed = disclosure.participants_disclosed(request.user, day, moment.now)
    is_hidden = disclosed is not None and participant not in disclosed
    return {"hidden_until": disclosure.public_from(day) if is_hidden else None}


EXTRAS: dict[str, tuple[str, Callable[[HttpRequest, str, Moment], dict[str, Any]]]] = {
    subjects.REGIONS.route: ("history/region.html", _about_region),
    subjects.FCAS_MARKETS.route: ("history/region.html", _about_region),
    subjects.DEMAND.route: ("history/demand.html", lambda *_: {"regions": Region.objects.all()}),
    subjects.INTERCONNECTORS.route: ("history/interconnector.html", _about_line),
    subjects.UNITS.route: ("history/unit.html", _about_unit),
    subjects.PARTICIPANTS.route: ("history/participant.html", _about_participant),
}
