from django.urls import path

from apps.interventions.prices import api, views
from apps.interventions.prices.acts import ACTS

urlpatterns = [
    path("interventions/prices/", views.limits, name="price-limits"),
    path("interventions/prices/reviews/", views.review_list, name="price-reviews"),
    path("interventions/prices/reviews/<interval:interval_end>/", views.review_detail, name="price-review"),
    path("interventions/prices/schedule/", views.schedule, name="pricing-schedule"),
    path("interventions/prices/suspensions/<int:suspension_id>/", views.suspension_detail, name="market-suspension"),
    path("operations/prices/", views.desk, name="price-desk"),
    *(path(f"operations/prices/{act.slug}/", views.act_page, {"act": act}, f"price-act-{act.slug}") for act in ACTS),
    path("api/v1/interventions/prices/cumulative/", api.CumulativePrices.as_view(), name="api-cumulative-prices"),
    path("api/v1/interventions/prices/periods/", api.Periods.as_view(), name="api-price-periods"),
    path("api/v1/interventions/prices/reviews/", api.Reviews.as_view(), name="api-price-reviews"),
    path("api/v1/interventions/prices/suspensions/", api.Suspensions.as_view()),
    path("api/v1/interventions/prices/suspensions/<int:suspension_id>/effects/", api.SuspensionEffects.as_view()),
    path("api/v1/interventions/prices/schedules/", api.Schedules.as_view()),
    path(
        "api/v1/interventions/prices/schedules/<int:schedule_id>/prices/",
        api.SchedulePrices.as_view(),
        name="api-schedule-prices",
    ),
    path("api/v1/interventions/prices/indexations/", api.Indexations.as_view()),
    *(path(f"api/v1/operations/prices/{act.slug}/", api.acting(act)) for act in ACTS),
]
