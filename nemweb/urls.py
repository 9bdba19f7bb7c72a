from django.urls import include, path, register_converter
from drf_spectacular.views import SpectacularAPIView

from apps.core.access import allow, anyone
from apps.core.converters import CaseConverter, DayConverter, IntervalConverter
from nemweb import navigation

register_converter(IntervalConverter, "interval")
register_converter(DayConverter, "day")
register_converter(CaseConverter, "case")

APPS = ["core", "network", "registration", "bidding", "forecasting", "dispatch", "pasa", "bulletin", "operations"]


@allow(anyone)
class SchemaView(SpectacularAPIView):
    """The OpenAPI description of every endpoint."""


handler404 = "apps.core.views.not_found"
urlpatterns = [
    path("home/", navigation.home, name="home"),
    path("api/schema/", SchemaView.as_view(), name="schema"),
    *(path("", include(f"apps.{app}.urls")) for app in APPS),
]
