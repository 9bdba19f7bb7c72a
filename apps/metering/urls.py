from django.urls import include, path

from apps.metering.api import data
from apps.metering.api import standing as standing_api
from apps.metering.views import days, deliveries, meters, standing

pages = [
    path("", deliveries.deliveries, name="meter-deliveries"),
    path("deliveries/<int:delivery_id>/", deliveries.delivery, name="meter-delivery"),
    path("gaps/", meters.gap_list, name="meter-gaps"),
    path("meters/", meters.meters, name="meters"),
    path("meters/<str:nmi>/", meters.meter, name="meter"),
    path("meters/<path:nmi>/<day:day>/", days.meter_day, name="meter-day"),
]
api = [
    path("deliveries/", data.Deliveries.as_view(), name="api-meter-deliveries"),
    path("deliveries/<int:pk>/", data.OneDelivery.as_view()),
    path("local-areas/", data.LocalAreas.as_view()),
    path("gaps/", data.Gaps.as_view(), name="api-meter-gaps"),
    path("meters/", data.Meters.as_view(), name="api-meters"),
    path("meters/<str:nmi>/", data.OneMeter.as_view()),
    path("meters/<path:nmi>/<day:day>/intervals/", data.Intervals.as_view(), name="api-meter-intervals"),
    path("meters/<path:nmi>/<day:day>/versions/", data.Versions.as_view()),
    path("meters/<path:nmi>/<day:day>/nem12/", data.DayAsNem12.as_view(), name="api-meter-nem12"),
]
operators_api = [
    path("local-areas/", standing_api.NewLocalArea.as_view()),
    path("meters/", standing_api.NewMeter.as_view()),
    path("meters/upload/", standing_api.RegisterFile.as_view()),
    path("meters/<str:nmi>/responsibility/", standing_api.Assignment.as_view()),
    path("meters/<str:nmi>/placement/", standing_api.Move.as_view()),
    path("meters/<str:nmi>/retirement/", standing_api.Retirement.as_view()),
    path("transfers/", standing_api.Transfer.as_view()),
]
urlpatterns = [
    path("metering/", include(pages)),
    path("operations/metering/", standing.standing_data, name="meter-standing"),
    path("operations/metering/meters/<str:nmi>/", standing.change_meter, name="change-meter"),
    path("api/v1/metering/", include(api)),
    path("api/v1/operations/metering/", include(operators_api)),
]
