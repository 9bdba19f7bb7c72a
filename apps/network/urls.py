from django.urls import path

from apps.network import api
from apps.network.grid import api as grid_api
from apps.network.grid import views as grid
from apps.network.losses import api as losses_api
from apps.network.losses import views as losses
from apps.network.outages import api as outages_api
from apps.network.outages import views as outages

urlpatterns = [
    path("network/", grid.register, name="network"),
    path("network/interconnectors/<path:line_id>/", grid.interconnector, name="interconnector"),
    path("network/loss-factors/", losses.register, name="loss-factors"),
    path("network/loss-factors/<path:point_id>/", losses.point, name="connection-point"),
    path("operations/network/", grid.set_up, name="set-up-network"),
    path("operations/network/interconnectors/<path:line_id>/adopt/", grid.adopt, name="adopt-equation"),
    path("operations/network/interconnectors/<path:line_id>/", grid.rate, name="rate-interconnector"),
    path("operations/network/nodes/<path:point_id>/", grid.node_members, name="node-members"),
    path("operations/loss-factors/", losses.enter, name="enter-loss-factors"),
    path("operations/loss-factors/store/", losses.store, name="store-loss-factors"),
    path("operations/outages/", outages.outage_list, name="outages"),
    path("operations/outages/<int:outage_id>/", outages.outage_detail, name="outage"),
    path("operations/outages/<int:outage_id>/cancel/", outages.cancel, name="cancel-outage"),
    path("operations/outages/<int:outage_id>/end/", outages.end, name="end-outage"),
    path("api/v1/regions/", api.Regions.as_view(), name="api-regions"),
    path("api/v1/interconnectors/", api.Interconnectors.as_view()),
    path("api/v1/network/ratings/", grid_api.Ratings.as_view(), name="api-ratings"),
    path("api/v1/network/points/", grid_api.ConnectionPoints.as_view()),
    path("api/v1/network/loss-factors/", losses_api.Register.as_view(), name="api-loss-factors"),
    path("api/v1/network/loss-factors/history/", losses_api.History.as_view(), name="api-loss-factor-history"),
    path("api/v1/operations/network/regions/", grid_api.NewRegion.as_view()),
    path("api/v1/operations/network/interconnectors/", grid_api.NewInterconnector.as_view()),
    path("api/v1/operations/network/interconnectors/<path:line_id>/ratings/", grid_api.NewRating.as_view()),
    path("api/v1/operations/network/interconnectors/<path:line_id>/regression/", grid_api.Regression.as_view()),
    path("api/v1/operations/network/points/", grid_api.NewPoint.as_view()),
    path("api/v1/operations/network/points/<path:point_id>/members/", grid_api.NewMembers.as_view()),
    path("api/v1/operations/loss-factors/", losses_api.Entries.as_view()),
    path("api/v1/operations/loss-factors/upload/", losses_api.Upload.as_view()),
    path("api/v1/operations/loss-factors/derive/", losses_api.Derivation.as_view()),
    path("api/v1/operations/outages/", outages_api.Outages.as_view(), name="api-outages"),
    path("api/v1/operations/outages/<int:outage_id>/", outages_api.OneOutage.as_view()),
    path("api/v1/operations/outages/<int:outage_id>/cancel/", outages_api.Cancellation.as_view()),
    path("api/v1/operations/outages/<int:outage_id>/end/", outages_api.Ending.as_view()),
]
