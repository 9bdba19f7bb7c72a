from django.urls import path

from apps.core.trail import api, views

urlpatterns = [
    path("operations/audit/check/", views.check_page, name="trail-check"),
    path("api/v1/audit/seals/", api.Seals.as_view(), name="api-trail-seals"),
    path("api/v1/audit/check/", api.Check.as_view()),
]
