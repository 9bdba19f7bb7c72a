from django.urls import path

from apps.dispatch.api import studies as api
from apps.dispatch.views import studies as views

urlpatterns = [
    path("explore/", views.explore, name="explore"),
    path("explore/<case:key>/", views.why_price, name="why-price"),
    path("explore/<case:key>/what-if/", views.what_if, name="what-if"),
    path("explore/<case:key>/units/<path:duid>/", views.why_target, name="why-target"),
    path("api/v1/explore/cases/", api.Cases.as_view()),
    path("api/v1/explore/<case:key>/price/", api.WhyPrice.as_view()),
    path("api/v1/explore/<case:key>/what-if/", api.WhatIf.as_view()),
    path("api/v1/explore/<case:key>/units/<path:duid>/", api.WhyTarget.as_view()),
]
