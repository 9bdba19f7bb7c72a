from django.urls import path

from apps.registration.registers import api, views

urlpatterns = [
    path("participants/", views.participant_list, name="participants"),
    path("participants/<path:participant_id>/", views.participant_detail, name="participant"),
    path("units/", views.unit_list, name="units"),
    path("units/<path:duid>/", views.unit_detail, name="unit"),
    path("api/v1/participants/", api.Participants.as_view(), name="api-participants"),
    path("api/v1/participants/applicants/", api.Applicants.as_view(), name="api-applicants"),
    path(
        "api/v1/participants/<path:participant_id>/history/",
        api.ParticipantHistory.as_view(),
        name="api-participant-history",
    ),
    path("api/v1/units/", api.Units.as_view(), name="api-units"),
    path("api/v1/units/<path:duid>/history/", api.UnitHistory.as_view(), name="api-unit-history"),
]
