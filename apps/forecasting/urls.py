from django.urls import path

from apps.forecasting import api

urlpatterns = [
    path("api/v1/telemetry/", api.Telemetry.as_view()),
    path("api/v1/forecasts/", api.Forecasts.as_view()),
]
