from django.urls import path

from apps.dispatch.api import conformance as api
from apps.dispatch.views import conformance as views

urlpatterns = [
    path("desk/instructions/", views.instructions, name="instructions"),
    path("conformance/", views.departures, name="departures"),
    path("conformance/<int:departure_id>/", views.departure, name="departure"),
    path("api/v1/conformance/", api.Departures.as_view(), name="api-departures"),
    path("api/v1/conformance/<int:departure_id>/steps/", api.Steps.as_view()),
    path("api/v1/operations/non-conformance/", api.Declarations.as_view()),
]
