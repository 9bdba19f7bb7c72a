from django.urls import path

from apps.registration import api

urlpatterns = [
    path("api/v1/participants/", api.Participants.as_view()),
    path("api/v1/units/", api.Units.as_view()),
]
