from django.urls import path

from apps.dispatch.predispatch import api, views

urlpatterns = [
    path("predispatch/", views.forecast, name="predispatch"),
    path("predispatch/history/", views.history, name="predispatch-history"),
    path("predispatch/sensitivities/", views.sensitivities, name="predispatch-sensitivities"),
    path("predispatch/changes/", views.changes, name="predispatch-changes"),
    path("predispatch/schedule/", views.schedule, name="predispatch-schedule"),
    path("operations/predispatch/", views.run_list, name="predispatch-runs"),
    path("api/v1/predispatch/latest/", api.Latest.as_view(), name="api-predispatch"),
    path("api/v1/predispatch/totals/", api.Totals.as_view(), name="api-predispatch-totals"),
    path("api/v1/predispatch/fcas/", api.Fcas.as_view(), name="api-predispatch-fcas"),
    path("api/v1/predispatch/flows/", api.Flows.as_view(), name="api-predispatch-flows"),
    path("api/v1/predispatch/constraints/", api.Constraints.as_view(), name="api-predispatch-constraints"),
    path("api/v1/predispatch/prices/", api.Prices.as_view()),
    path("api/v1/predispatch/sensitivities/", api.Sensitivities.as_view(), name="api-predispatch-sensitivities"),
    path("api/v1/predispatch/history/", api.History.as_view(), name="api-predispatch-history"),
    path("api/v1/predispatch/changes/", api.Changes.as_view(), name="api-predispatch-changes"),
    path("api/v1/predispatch/criteria/", api.ChangeCriteria.as_view()),
    path("api/v1/predispatch/runs/", api.PublishedRuns.as_view()),
    path("api/v1/predispatch/schedule/", api.Schedule.as_view(), name="api-predispatch-schedule"),
    path("api/v1/operations/predispatch/", api.Runs.as_view(), name="api-predispatch-runs"),
    path("api/v1/operations/predispatch/<int:pk>/input/", api.Input.as_view(), name="api-predispatch-input"),
]
