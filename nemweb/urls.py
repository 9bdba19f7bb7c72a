from django.urls import include, path, register_converter

from apps.core.converters import CaseConverter, DayConverter, IntervalConverter
from nemweb import api_docs, navigation

register_converter(IntervalConverter, "interval")
register_converter(DayConverter, "day")
register_converter(CaseConverter, "case")

APPS = [
    "core",
    "core.approvals",
    "core.security",
    "core.trail",
    "network",
    "registration",
    "bidding",
    "forecasting",
    "dispatch",
    "pasa",
    "metering",
    "settlements",
    "prudentials",
    "interventions",
    "auctions",
    "wem",
    "sandbox",
    "bulletin",
    "operations",
    "operations.health",
    "operations.upkeep",
]

handler404 = "apps.core.views.not_found"
handler500 = "apps.core.outages.server_error"
urlpatterns = [
    path("home/", navigation.home, name="home"),
    path("api/schema/", api_docs.SchemaView.as_view(), name="schema"),
    path("api/docs/", api_docs.docs, name="api-docs"),
    *(path("", include(f"apps.{app}.urls")) for app in APPS),
]
