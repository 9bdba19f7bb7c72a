"""The overview of the market: live, or as it stood in any interval."""

from datetime import timedelta

import msgspec
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.bulletin import selectors
from apps.bulletin.history.moments import moment_of
from apps.bulletin.history.selectors import overview
from apps.bulletin.history.views import presenting
from apps.bulletin.rules.history.windows import SPANS
from apps.core.access import allow, anyone
from apps.core.market_time import INTERVAL
from apps.core.products import FCAS
from apps.dispatch.crowds import shared_briefly
from apps.network.models import Interconnector, Region


@allow(anyone)
@shared_briefly
def dashboard(request: HttpRequest) -> HttpResponse:
    moment = moment_of(request.GET, spans=overview.SPANS)
    ahead = overview.forecast(moment)
    shown = selectors.latest_summary() if moment.is_live else selectors.interval_summary(moment.interval_end)
    navigation = presenting.navigation(moment, overview.SPANS, move=INTERVAL)
    market = {
        "regions": list(Region.objects.values("id", "name")),
        "interconnectors": list(Interconnector.objects.values("id", "name", "from_region", "to_region")),
        "latest": msgspec.to_builtins(shown),
        "at": None if moment.is_live else navigation["at"],
        "span": moment.span,
        "hours": SPANS[moment.span].length // timedelta(hours=1),
    }
    context = {
        "market": market,
        "fcas": FCAS,
        "forecast": [(row.interval_end, row.region, round(row.price, 2)) for row in ahead],
        "outlook": overview.regions(moment, ahead),
        "notices": overview.latest_notices(moment),
        "kept": presenting.kept_query(request),
    }
    return render(request, "bulletin/dashboard.html", context | navigation)
