from django.urls import path

from apps.settlements.contributions import api, views

FACTORS = "settlement-data/contribution-factors/"

urlpatterns = [
    path(FACTORS, views.factors, name="contribution-factors"),
    path(f"{FACTORS}<int:set_id>/", views.factors, name="contribution-factor-set"),
    path(f"{FACTORS}deviations/", views.deviations, name="deviations"),
    path("operations/contribution-factors/", views.publish, name="publish-contribution-factors"),
    path(f"api/v1/{FACTORS}", api.FactorSets.as_view()),
    path(f"api/v1/{FACTORS}<int:set_id>/", api.Factors.as_view(), name="api-contribution-factor-set"),
    path(f"api/v1/{FACTORS}deviations/", api.Deviations.as_view(), name="api-deviations"),
    path("api/v1/operations/contribution-factors/", api.Publication.as_view()),
]
