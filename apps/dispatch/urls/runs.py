from django.urls import path

from apps.dispatch.api import runs as runs_api
from apps.dispatch.views import desk, revisions, runs

urlpatterns = [
    path("desk/", desk.desk, name="desk"),
    path("operations/runs/", runs.run_list, name="runs"),
    path("operations/runs/<interval:interval_end>/", runs.run_detail, name="run"),
    path("operations/runs/<interval:interval_end>/replace/", revisions.replace_prices, name="replace-prices"),
    path("api/v1/runs/replace-prices/", runs_api.PriceReplacement.as_view()),
    path("api/v1/runs/", runs_api.Runs.as_view(), name="api-runs"),
    path("api/v1/instructions/", runs_api.Instructions.as_view(), name="api-instructions"),
]
