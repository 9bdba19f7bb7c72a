from django.urls import include, path

from apps.bulletin import api, views

PARTS = ["bids", "congestion", "documents", "history", "inbox", "monitoring", "reports"]

urlpatterns = [
    path("", views.dashboard, name="dashboard"),
    path("api/v1/prices/", api.Prices.as_view(), name="api-prices"),
    path("api/v1/prices/versions/", api.PriceVersions.as_view(), name="api-price-versions"),
    path("api/v1/fcas-prices/", api.FcasPrices.as_view(), name="api-fcas-prices"),
    path("api/v1/region-totals/", api.RegionTotals.as_view(), name="api-region-totals"),
    path("api/v1/flows/", api.Flows.as_view(), name="api-flows"),
    path("api/v1/intervals/recent/", api.RecentIntervals.as_view()),
    path("api/v1/clock/", api.Clock.as_view()),
    *(path("", include(f"apps.bulletin.{part}.urls")) for part in PARTS),
]
