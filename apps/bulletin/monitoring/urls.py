from django.urls import path

from apps.bulletin.monitoring import api, views

urlpatterns = [
    path("monitoring/", views.landing, name="monitoring"),
    path("monitoring/variations/", views.variations, name="price-variations"),
    path("monitoring/quarters/", views.quarter, name="variation-quarters"),
    path("monitoring/quarters/<day:day>/", views.quarter, name="variation-quarter"),
    path("monitoring/reports/", views.report_list, name="price-reports"),
    path("monitoring/reports/<int:report_id>/", views.report, name="price-report"),
    path("monitoring/reports/<int:report_id>/publish/", views.publish_report, name="publish-price-report"),
    path("monitoring/late-rebids/", views.late_rebids, name="monitored-rebids"),
    path("monitoring/audit/", views.audit_trail, name="monitored-audit"),
    path("api/v1/monitoring/", api.Attention.as_view()),
    path("api/v1/monitoring/variations/", api.Variations.as_view(), name="api-price-variations"),
    path("api/v1/monitoring/quarters/", api.Quarters.as_view()),
    path("api/v1/monitoring/quarters/<day:day>/", api.OneQuarter.as_view(), name="api-variation-quarter"),
    path("api/v1/monitoring/reports/", api.Reports.as_view(), name="api-price-reports"),
    path("api/v1/monitoring/reports/<int:report_id>/", api.OneReport.as_view()),
    path("api/v1/monitoring/reports/<int:report_id>/publish/", api.ReportPublication.as_view()),
    path("api/v1/monitoring/reports/<int:report_id>/close/", api.ReportClosure.as_view()),
    path("api/v1/monitoring/late-rebids/", api.LateRebids.as_view(), name="api-monitored-rebids"),
    path("api/v1/monitoring/audit/", api.AuditTrail.as_view(), name="api-monitored-audit"),
]
