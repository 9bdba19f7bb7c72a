from django.urls import include, path

from apps.bulletin.bids import api, views

pages = [
    path("", views.stack, name="published-bids"),
    path("prices/", views.final_bids, name="published-final-bids"),
    path("quantities/", views.quantities, name="published-quantities"),
    path("rebids/", views.rebids, name="published-rebids"),
    path("inflexibility/", views.inflexibility, name="published-inflexibility"),
    path("targets/", views.targets, name="published-targets"),
    path("semi-scheduled/", views.semi_scheduled, name="published-semi-scheduled"),
    path("irregularities/", views.irregularities, name="published-irregularities"),
]

lists = [
    path("", api.Bids.as_view(), name="api-published-final-bids"),
    path("stack/", api.Stack.as_view(), name="api-published-stack"),
    path("curve/", api.Curve.as_view(), name="api-published-curve"),
    path("quantities/", api.Quantities.as_view(), name="api-published-quantities"),
    path("rebids/", api.Rebids.as_view(), name="api-published-rebids"),
    path("inflexibility/", api.Inflexibility.as_view(), name="api-published-inflexibility"),
    path("targets/", api.Targets.as_view(), name="api-published-targets"),
    path("semi-scheduled/", api.SemiScheduled.as_view(), name="api-published-semi-scheduled"),
    path("irregularities/", api.Irregularities.as_view(), name="api-published-irregularities"),
]

urlpatterns = [path("published-bids/", include(pages)), path("api/v1/published-bids/", include(lists))]
