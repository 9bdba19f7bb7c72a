from django.urls import path

from apps.registration.aggregation import api, views

urlpatterns = [
    path("network/aggregates/", views.register, name="aggregates"),
    path("aggregation/", views.application_list, name="aggregations"),
    path("aggregation/apply/", views.apply, name="apply-to-aggregate"),
    path("aggregation/<int:aggregation_id>/", views.application, name="aggregation"),
    path("api/v1/network/aggregates/", api.Register.as_view(), name="api-aggregates"),
    path("api/v1/aggregation/", api.Applications.as_view(), name="api-aggregations"),
    path("api/v1/aggregation/<int:aggregation_id>/", api.Application.as_view()),
    path("api/v1/aggregation/<int:aggregation_id>/withdraw/", api.Withdrawal.as_view()),
    path("api/v1/aggregation/<int:aggregation_id>/end/", api.Ending.as_view()),
    path("api/v1/operations/aggregation/<int:aggregation_id>/approve/", api.Approval.as_view()),
    path("api/v1/operations/aggregation/<int:aggregation_id>/refuse/", api.Refusal.as_view()),
]
