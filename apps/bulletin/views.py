"""Public pages."""

import msgspec
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.bulletin import selectors
from apps.core.access import allow, anyone
from apps.core.products import FCAS
from apps.network.models import Interconnector, Region


@allow(anyone)
def dashboard(request: HttpRequest) -> HttpResponse:
    market = {
        "regions": list(Region.objects.values("id", "name")),
        "interconnectors": list(Interconnector.objects.values("id", "name", "from_region", "to_region")),
        "latest": msgspec.to_builtins(selectors.latest_summary()),
    }
    return render(request, "bulletin/dashboard.html", {"market": market, "fcas": FCAS})
