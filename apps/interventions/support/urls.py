from django.urls import path

from apps.interventions.support import views
from apps.interventions.support.acts import ACTS
from apps.interventions.support.api import views as api

urlpatterns = [
    path("interventions/support/", views.home, name="support-home"),
    path("interventions/support/needs/<int:pk>/", views.need_detail, name="support-need"),
    path("interventions/support/tests/", views.programme_list, name="network-tests"),
    path("interventions/support/tests/<int:pk>/", views.programme_detail, name="network-test"),
    path("interventions/support/reports/<int:pk>/", views.report_detail, name="support-report"),
    path("contracts/support/", views.contracts, name="support-contracts"),
    path("contracts/support/tenders/<int:pk>/", views.tender_detail, name="support-tender"),
    path("contracts/support/agreements/<int:pk>/", views.agreement_detail, name="support-agreement"),
    path("operations/support/", views.desk, name="support-desk"),
    path("api/v1/interventions/support/needs/", api.Needs.as_view(), name="api-support-needs"),
    path("api/v1/interventions/support/agreements/", api.PublicAgreements.as_view(), name="api-support-agreements"),
    path("api/v1/interventions/support/tests/", api.Programmes.as_view(), name="api-network-tests"),
    path("api/v1/interventions/support/reports/", api.Reports.as_view()),
    path("api/v1/contracts/support/tenders/", api.Tenders.as_view()),
    path("api/v1/contracts/support/agreements/", api.Agreements.as_view()),
    path("api/v1/contracts/support/agreements/<int:pk>/payments/", api.Payments.as_view(), name="api-support-payments"),
    path("api/v1/contracts/support/tests/<int:pk>/submissions/", api.Submissions.as_view()),
    path("api/v1/operations/support/needs/<int:pk>/interests/", api.Interests.as_view()),
    path("api/v1/operations/support/needs/<int:pk>/assessment/", api.Assessment.as_view()),
    *(path(act.route, views.acting(act), name=act.name) for act in ACTS),
    *(path(f"api/v1/{act.route}", api.acting(act)) for act in ACTS),
]
