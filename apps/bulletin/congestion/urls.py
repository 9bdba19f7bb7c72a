from django.urls import include, path

from apps.bulletin.congestion import api, views

pages = [
    path("", views.binding, name="congestion"),
    path("intervals/", views.intervals, name="congestion-intervals"),
    path("violations/", views.violations, name="congestion-violations"),
    path("mispricing/", views.mispricing, name="congestion-mispricing"),
    path("outages/", views.outage_list, name="congestion-outages"),
    path("constraints/<path:constraint_id>/", views.constraint, name="congestion-constraint"),
]

lists = [
    path("constraints/", api.Constraints.as_view(), name="api-congestion-constraints"),
    path("constraints/<path:constraint_id>/", api.History.as_view(), name="api-congestion-constraint"),
    path("intervals/", api.Intervals.as_view(), name="api-congestion-intervals"),
    path("violations/", api.Violations.as_view(), name="api-congestion-violations"),
    path("mispricing/", api.Mispricing.as_view(), name="api-congestion-mispricing"),
    path("outages/", api.Outages.as_view(), name="api-congestion-outages"),
]

urlpatterns = [path("congestion/", include(pages)), path("api/v1/congestion/", include(lists))]
