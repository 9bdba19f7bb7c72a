from django.urls import path

from apps.forecasting import api, views

urlpatterns = [
    path("telemetry/", views.telemetry, name="telemetry"),
    path("api/v1/telemetry/", api.Telemetry.as_view(), name="api-telemetry"),
    path("api/v1/forecasts/", api.Forecasts.as_view()),
]
