from django.urls import include, path

from apps.operations import api, views

urlpatterns = [
    path("", include("apps.operations.archives.urls")),
    path("operations/", views.console, name="console"),
    path("operations/clock/", views.control_clock, name="control-clock"),
    path("operations/alerts/<int:alert_id>/acknowledge/", views.acknowledge_alert, name="acknowledge-alert"),
    path("operations/settings/", views.settings, name="settings"),
    path("operations/audit/", views.audit_trail, name="audit"),
    path("api/v1/clock/control/", api.ClockControl.as_view()),
    path("api/v1/alerts/", api.Alerts.as_view()),
    path("api/v1/alerts/<int:alert_id>/acknowledge/", api.AlertAcknowledgement.as_view()),
    path("api/v1/audit/", api.AuditTrail.as_view(), name="api-audit"),
    path("api/v1/settings/", api.Settings.as_view()),
]
