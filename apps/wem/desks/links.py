"""Addresses of the pages that the desks lead to."""

from datetime import date
from urllib.parse import urlencode

from django.urls import reverse

DESK_PAGES = {
    "STEM position": "wem-stem-position",
    "Reserve capacity": "wem-capacity",
    "Instructions": "wem-balancing-desk",
    "Balancing submissions": "wem-balancing-submissions",
    "Load following": "wem-lfas-desk",
    "Demand side programmes": "wem-programmes-desk",
    "Facilities": "wem-facility-desk",
    "Outages": "wem-outage-desk",
    "Readings": "wem-readings",
    "Statements": "wem-statements",
}
OPERATOR_PAGES = {
    "STEM": "wem-stem-operate",
    "Balancing": "wem-balancing-operate",
    "Final prices": "wem-balancing-finalise",
    "Load following": "wem-lfas-operate",
    "Demand side programmes": "wem-programmes-operate",
    "Forecasts": "wem-system-forecasts",
    "Readings": "wem-readings",
    "Facilities": "wem-facility-desk",
    "Outages": "wem-outage-desk",
    "Settlement": "wem-settlement",
    "Set-up": "wem-set-up",
}


def to(route: str, day: date | None = None, **query: str) -> str:
    asked = query | ({"trading_date": day.isoformat()} if day else {})
    return f"{reverse(route)}?{urlencode(asked)}" if asked else reverse(route)
