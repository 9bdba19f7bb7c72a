from django.urls import path

from apps.network import api
from apps.network.outages import api as outages_api
from apps.network.outages import views as outages

urlpatterns = [
    path("operations/outages/", outages.outage_list, name="outages"),
    path("operations/outages/<int:outage_id>/", outages.outage_detail, name="outage"),
    path("operations/outages/<int:outage_id>/cancel/", outages.cancel, name="cancel-outage"),
    path("operations/outages/<int:outage_id>/end/", outages.end, name="end-outage"),
    path("api/v1/regions/", api.Regions.as_view()),
    path("api/v1/interconnectors/", api.Interconnectors.as_view()),
    path("api/v1/operations/outages/", outages_api.Outages.as_view(), name="api-outages"),
    path("api/v1/operations/outages/<int:outage_id>/", outages_api.OneOutage.as_view()),
    path("api/v1/operations/outages/<int:outage_id>/cancel/", outages_api.Cancellation.as_view()),
    path("api/v1/operations/outages/<int:outage_id>/end/", outages_api.Ending.as_view()),
]
