from django.urls import path

from apps.settlements.ledger import api, views

urlpatterns = [
    path("settlements/account/", views.account, name="settlement-account"),
    path("operations/ledger/", views.ledger, name="ledger"),
    path("api/v1/settlements/account/", api.AccountEntries.as_view(), name="api-settlement-account"),
    path("api/v1/operations/ledger/postings/", api.Postings.as_view(), name="api-postings"),
    path("api/v1/operations/ledger/trial-balance/", api.TrialBalance.as_view(), name="api-trial-balance"),
]
