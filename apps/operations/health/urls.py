from django.urls import path

from apps.operations.health import api, views

urlpatterns = [
    path("readyz", views.ready, name="ready"),
    path("metrics", api.Metrics.as_view(), name="metrics"),
    path("operations/health/", views.system_health, name="system-health"),
    path("api/v1/health/", api.SystemHealth.as_view()),
]
