from django.urls import path

from apps.interventions.directions.api import directed as directed_api
from apps.interventions.directions.api import operator as operator_api
from apps.interventions.directions.api import public as public_api
from apps.interventions.directions.views import directed, operator, public

EVENT = "api/v1/operations/directions/<int:event_id>/"
DIRECTION = "api/v1/directions/<int:direction_id>/"

urlpatterns = [
    path("operations/directions/", operator.events, name="manage-interventions"),
    path("operations/directions/<int:event_id>/", operator.event, name="manage-intervention"),
    path("operations/directions/<int:event_id>/report/", operator.report, name="direction-report"),
    path("directions/", directed.directions, name="directions"),
    path("directions/<int:direction_id>/", directed.direction, name="direction"),
    path("interventions/events/", public.events, name="intervention-events"),
    path("interventions/events/<int:event_id>/", public.event, name="intervention-event"),
    path("api/v1/operations/directions/", operator_api.Foresee.as_view()),
    path(f"{EVENT}latest-time/", operator_api.LatestTime.as_view()),
    path(f"{EVENT}node-test/", operator_api.NodeTest.as_view()),
    path(f"{EVENT}options/", operator_api.Options.as_view()),
    path(f"{EVENT}preview/", operator_api.Preview.as_view()),
    path(f"{EVENT}issue/", operator_api.Issue.as_view()),
    path(f"{EVENT}end/", operator_api.End.as_view()),
    path(f"{EVENT}report/", operator_api.Report.as_view()),
    path("api/v1/directions/", directed_api.Directions.as_view()),
    path(f"{DIRECTION}acknowledgement/", directed_api.Acknowledgement.as_view()),
    path(f"{DIRECTION}variation/", directed_api.Variation.as_view()),
    path(f"{DIRECTION}cancellation/", directed_api.Cancellation.as_view()),
    path("api/v1/interventions/events/", public_api.Events.as_view()),
    path("api/v1/interventions/events/<int:event_id>/", public_api.OneEvent.as_view()),
    path(
        "api/v1/interventions/events/<int:event_id>/prices/",
        public_api.Prices.as_view(),
        name="api-intervention-prices",
    ),
]
