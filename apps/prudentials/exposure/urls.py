from django.urls import path

from apps.prudentials.credit.acts import Act
from apps.prudentials.credit.forms import AmountForm, ReasonForm
from apps.prudentials.exposure import api, forms, serializers, services, views

OWN = "prudentials/participants/<str:participant_id>"
ACTS = [
    Act(
        "increase-credit-limit",
        f"{OWN}/limits/increase/",
        "Agree to a higher credit limit",
        "It applies at once and until the next review. Credit support must then cover it (NER 3.3.13(a)(1)).",
        AmountForm,
        services.agree_increase,
        serializers.DeterminationSerializer,
        back="credit-limits",
    ),
    Act(
        "review-credit-limit",
        f"operations/{OWN}/limits/review/",
        "Review prudential settings",
        "The method is run again and the participant is told. A change applies after one business day (NER 3.3.8).",
        ReasonForm,
        services.review,
        serializers.DeterminationSerializer,
        back="credit-limits",
    ),
    Act(
        "estimate-trade",
        f"operations/{OWN}/limits/estimate/",
        "Estimate a newcomer's trade",
        "Its settings are reviewed now. The estimate stands in until it has a week of settled days.",
        forms.EstimateForm,
        services.estimate_trade,
        serializers.DeterminationSerializer,
        back="credit-limits",
    ),
    Act(
        "review-credit-limits",
        "operations/prudentials/limits/review/",
        "Review everyone's settings",
        "The method is run again and each participant is told. Changes apply after one business day (NER 3.3.8).",
        ReasonForm,
        services.review_all,
        serializers.DeterminationSerializer,
        back="credit-watch",
        answers_many=True,
    ),
    Act(
        "choose-credit-factors",
        "operations/prudentials/regions/choose/",
        "Choose a region's figures",
        "These replace any chosen before, and a blank leaves the method's own. Later reviews use the price and "
        "factors. Scheduled prices apply at once, with a market notice (NER 3.3.17).",
        forms.RegionChoiceForm,
        services.choose_for_region,
        serializers.RegionChoiceSerializer,
        back="credit-method",
    ),
]

urlpatterns = [
    path("prudentials/", views.home, name="prudentials"),
    path(f"{OWN}/", views.dashboard, name="participant-prudentials"),
    path(f"{OWN}/limits/", views.limits, name="credit-limits"),
    path("operations/prudentials/", views.watch, name="credit-watch"),
    path("settlement-data/credit-limits/", views.method, name="credit-method"),
    path("api/v1/prudentials/", api.Positions.as_view(), name="api-positions"),
    path(f"api/v1/{OWN}/", api.OnePosition.as_view()),
    path(f"api/v1/{OWN}/history/", api.History.as_view(), name="api-position-history"),
    path(f"api/v1/{OWN}/forecast/", api.Forecast.as_view(), name="api-position-forecast"),
    path(f"api/v1/{OWN}/potential-values/", api.PotentialValues.as_view()),
    path(f"api/v1/{OWN}/limits/", api.Determinations.as_view()),
    path("api/v1/settlement-data/credit-limits/", api.Regions.as_view(), name="api-credit-method"),
    path("api/v1/settlement-data/credit-limits/<str:region>/days/", api.TestedDays.as_view(), name="api-back-test"),
    *(route for act in ACTS for route in act.routes()),
]
