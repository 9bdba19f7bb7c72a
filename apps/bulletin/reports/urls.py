from typing import Any

from django.urls import URLPattern, path
from django.urls.resolvers import RoutePattern

from apps.bulletin.reports import api, views

ROOTS = ("Reports", "Data_Archive", "aemo")


class AnyCase(RoutePattern):
    """A route whose first folder matches in any letter case, and after the doubled slash that NEMOSIS sends."""

    def match(self, path: str) -> Any:
        root = str(self).partition("/")[0]
        first, _, rest = path.lstrip("/").partition("/")
        return super().match(f"{root}/{rest}") if first.lower() == root.lower() else None


urlpatterns = [
    path("Reports/about/", views.downloads, name="downloads"),
    path("operations/publications/", views.publications, name="publications"),
    path("api/v1/publications/", api.Publications.as_view(), name="api-publications"),
    path("api/v1/operations/publications/", api.Timetable.as_view(), name="api-timetable"),
    *(
        URLPattern(AnyCase(f"{root}/{rest}", is_endpoint=True), views.browse)
        for root in ROOTS
        for rest in ("", "<path:rest>")
    ),
]
