from django.urls import URLPattern, path

from apps.pasa.assessments import views
from apps.pasa.assessments.api import operating, published
from apps.pasa.rules.adequacy.case import Term


def _result_routes(term: Term, run: str) -> list[URLPattern]:
    base = f"api/v1/pasa/{term}/{run}/"
    routes = [
        path(base, published.RegionRows.as_view(term=term), name=f"api-{term}"),
        path(f"{base}interconnectors/", published.Transfers.as_view(term=term)),
        path(f"{base}constraints/", published.Bindings.as_view(term=term)),
    ]
    if term == Term.MEDIUM:
        routes.append(path(f"{base}reliability/", published.StandardFailures.as_view(term=term)))
    return routes


urlpatterns = [
    path("pasa/seven-days/", views.outlook, {"term": Term.SHORT}, name="seven-day-outlook"),
    path("pasa/two-years/", views.outlook, {"term": Term.MEDIUM}, name="reserve-calendar"),
    path("pasa/what-if/", views.outage_study, name="outage-study"),
    path("operations/pasa/", views.runs, name="pasa-runs"),
    path("operations/pasa/<int:pk>/", views.review, name="pasa-run"),
    *(route for term in Term for run in ("latest", "<int:number>") for route in _result_routes(term, run)),
    path("api/v1/pasa/runs/", published.PublishedRuns.as_view()),
    path("api/v1/pasa/what-if/", published.OutageStudy.as_view(), name="api-outage-study"),
    path("api/v1/operations/pasa/runs/", operating.Runs.as_view(), name="api-pasa-runs"),
    path("api/v1/operations/pasa/runs/<int:pk>/", operating.Run.as_view()),
    path(
        "api/v1/operations/pasa/runs/<int:pk>/comparison/", operating.Comparison.as_view(), name="api-pasa-comparison"
    ),
    path("api/v1/operations/pasa/runs/<int:pk>/publish/", operating.Publication.as_view()),
    path("api/v1/operations/pasa/review/", operating.Review.as_view()),
]
