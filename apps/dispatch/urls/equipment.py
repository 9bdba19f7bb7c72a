from django.urls import path

from apps.dispatch.api import equipment as api
from apps.dispatch.views import equipment as views

urlpatterns = [
    path("desk/outages/", views.own_outages, name="own-outages"),
    path("desk/outages/<int:outage_id>/", views.own_outage, name="own-outage"),
    path("desk/outages/<int:outage_id>/cancel/", views.cancel, name="cancel-own-outage"),
    path("desk/outages/<int:outage_id>/end/", views.end, name="end-own-outage"),
    path("api/v1/outages/", api.OwnOutages.as_view(), name="api-own-outages"),
    path("api/v1/outages/<int:outage_id>/", api.OwnOutage.as_view()),
    path("api/v1/outages/<int:outage_id>/cancel/", api.OwnCancellation.as_view()),
    path("api/v1/outages/<int:outage_id>/end/", api.OwnEnding.as_view()),
    path("operations/outages/equipment/", views.tie_list, name="equipment-ties"),
    path("operations/outages/equipment/<int:tie_id>/untie/", views.untie, name="untie-equipment"),
    path("api/v1/operations/outages/equipment/", api.Ties.as_view(), name="api-equipment-ties"),
    path("api/v1/operations/outages/equipment/<int:tie_id>/", api.OneTie.as_view()),
]
