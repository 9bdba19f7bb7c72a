from django.urls import path

from apps.network import api

urlpatterns = [
    path("api/v1/regions/", api.Regions.as_view()),
    path("api/v1/interconnectors/", api.Interconnectors.as_view()),
]
