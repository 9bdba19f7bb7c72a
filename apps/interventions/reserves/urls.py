from django.urls import path

from apps.interventions.contracting.acts import routes
from apps.interventions.reserves import api, views
from apps.interventions.reserves.acts import ACTS

urlpatterns = [
    path("operations/reserves/", views.desk, name="reserve-desk"),
    path("contracts/reserves/", views.own, name="reserve-contracts"),
    path("contracts/reserves/<int:pk>/", views.contract, name="reserve-contract"),
    path("interventions/reserves/", views.public, name="reserves"),
    path("interventions/reserves/activations/<int:pk>/", views.report, name="reserve-report"),
    path("api/v1/operations/reserves/order/", api.Order.as_view()),
    path("api/v1/contracts/reserves/", api.Contracts.as_view()),
    path("api/v1/contracts/reserves/<int:pk>/", api.OneContract.as_view()),
    path("api/v1/interventions/reserves/calls/", api.Calls.as_view()),
    path("api/v1/interventions/reserves/activations/", api.Activations.as_view(), name="api-reserve-activations"),
    path("api/v1/interventions/reserves/activations/<int:pk>/", api.Report.as_view()),
    path("api/v1/interventions/reserves/weeks/", api.Weeks.as_view(), name="api-reserve-weeks"),
    path("api/v1/interventions/reserves/years/", api.Years.as_view()),
    *routes(ACTS, "reserve-desk", "reserve-contracts"),
]
