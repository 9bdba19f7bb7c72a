from django.urls import path

from apps.interventions.compensation.acts import ACTS
from apps.interventions.compensation.api import reading as api
from apps.interventions.compensation.api.acting import endpoint_for
from apps.interventions.compensation.views import reading as views
from apps.interventions.compensation.views.acting import page_for

urlpatterns = [
    path("interventions/compensation/", views.reports, name="compensation-reports"),
    path("interventions/compensation/<int:pk>/", views.report, name="compensation-report"),
    path("compensation/", views.entitlements, name="compensation"),
    path("compensation/entitlements/<int:pk>/", views.entitlement, name="compensation-entitlement"),
    path("compensation/claims/<int:pk>/", views.claim, name="compensation-claim"),
    path("operations/compensation/", views.office, name="compensation-office"),
    path("operations/compensation/<int:pk>/", views.matter, name="compensation-matter"),
    path("expert/", views.desk, name="expert-desk"),
    path("expert/referrals/<int:pk>/", views.referral, name="expert-referral"),
    path("expert/claims/<int:pk>/", views.referred_claim, name="expert-claim"),
    path("api/v1/interventions/compensation/", api.Matters.as_view(), name="api-compensation-matters"),
    path("api/v1/interventions/compensation/values/", api.Values.as_view()),
    path("api/v1/interventions/compensation/<int:pk>/", api.Report.as_view()),
    path("api/v1/compensation/entitlements/", api.Entitlements.as_view(), name="api-compensation-entitlements"),
    path("api/v1/compensation/entitlements/<int:pk>/", api.Working.as_view()),
    path("api/v1/compensation/claims/", api.Claims.as_view()),
    path("api/v1/compensation/claims/<int:pk>/", api.ClaimFile.as_view()),
    path("api/v1/expert/referrals/", api.Referrals.as_view()),
    path("api/v1/expert/claims/", api.ReferredClaims.as_view()),
    path("api/v1/expert/claims/<int:pk>/", api.ReferredClaimFile.as_view()),
    *(path(act.path, page_for(act), name=act.name) for act in ACTS),
    *(path(f"api/v1/{act.path}", endpoint_for(act).as_view()) for act in ACTS),
]
