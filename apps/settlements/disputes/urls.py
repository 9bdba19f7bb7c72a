from django.urls import path

from apps.settlements.disputes import api, views

urlpatterns = [
    path("settlements/disputes/", views.dispute_list, name="disputes"),
    path("settlements/disputes/<int:dispute_id>/", views.dispute, name="dispute"),
    path("settlements/disputes/raise/<int:statement_id>/", views.raise_dispute, name="raise-dispute"),
    path("api/v1/settlements/disputes/", api.Disputes.as_view(), name="api-disputes"),
    path("api/v1/settlements/disputes/<int:dispute_id>/", api.Thread.as_view()),
    path("api/v1/settlements/disputes/<int:dispute_id>/reply/", api.Reply.as_view()),
    path("api/v1/settlements/disputes/<int:dispute_id>/withdraw/", api.Withdraw.as_view()),
    path("api/v1/operations/disputes/<int:dispute_id>/join/", api.Join.as_view()),
    path("api/v1/operations/disputes/<int:dispute_id>/recalculate/", api.Recalculate.as_view()),
    path("api/v1/operations/disputes/<int:dispute_id>/uphold/", api.Uphold.as_view()),
    path("api/v1/operations/disputes/<int:dispute_id>/dismiss/", api.Dismiss.as_view()),
]
