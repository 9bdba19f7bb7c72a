from django.urls import path

from apps.prudentials.credit import api, forms, serializers, services, views
from apps.prudentials.credit.acts import Act

OWN = "prudentials/participants/<str:participant_id>"
INSTRUMENT = "operations/prudentials/credit-support/<int:instrument_id>"
ACTS = [
    Act(
        "lodge-support",
        f"{OWN}/credit-support/lodge/",
        "Lodge credit support",
        "It adds to the trading limit once the operator has the executed instrument and accepts it (NER 3.3.2).",
        forms.SupportForm,
        services.lodge_support,
        serializers.CreditSupportSerializer,
        back="credit-support",
    ),
    Act(
        "lodge-deposit",
        f"{OWN}/deposits/lodge/",
        "Lodge a security deposit",
        "It lowers outstandings once the operator finds that the funds have cleared, and later pays the final "
        "statement of its week (NER 3.3.8A, 3.3.13A).",
        forms.DepositForm,
        services.lodge_deposit,
        serializers.SecurityDepositSerializer,
        back="credit-support",
    ),
    Act(
        "assess-provider",
        "operations/prudentials/providers/assess/",
        "Assess a provider",
        "If it fails the criteria, its instruments stop counting at once, and those left short have 24 hours. A "
        "participant that meets them needs no credit support (NER 3.3.3, 3.3.6(b)).",
        forms.AssessmentForm,
        services.assess_provider,
        serializers.CreditProviderSerializer,
        back="credit-providers",
    ),
    Act(
        "decide-support",
        f"{INSTRUMENT}/decide/",
        "Decide on credit support",
        "Accept it only if it is in the prescribed form, duly executed, unconditional and binding (NER 3.3.2). Its"
        " amount is then added to the trading limit.",
        forms.DecisionForm,
        services.decide_support,
        serializers.CreditSupportSerializer,
        back="credit-support",
    ),
    Act(
        "return-support",
        f"{INSTRUMENT}/return/",
        "Return credit support",
        "It stops counting, for good. What remains must cover the maximum credit limit and the outstandings.",
        forms.ReasonForm,
        services.return_support,
        serializers.CreditSupportSerializer,
        back="credit-support",
    ),
    Act(
        "invalidate-support",
        f"{INSTRUMENT}/invalidate/",
        "Find credit support invalid",
        "It stops counting, for good. A participant left short has 24 hours to replace it (NER 3.3.6(b)).",
        forms.ReasonForm,
        services.invalidate_support,
        serializers.CreditSupportSerializer,
        back="credit-support",
    ),
    Act(
        "decide-deposit",
        "operations/prudentials/deposits/<int:deposit_id>/decide/",
        "Decide on a security deposit",
        "Accept it only once the funds have cleared. It is then posted to the ledger, and lowers outstandings.",
        forms.DecisionForm,
        services.decide_deposit,
        serializers.SecurityDepositSerializer,
        back="credit-support",
    ),
    Act(
        "apply-deposit",
        f"operations/{OWN}/deposits/apply/",
        "Apply a security deposit",
        "It pays the participant's final statements, oldest first. This cannot be undone (NER 3.3.13A).",
        forms.AmountForm,
        services.apply_deposit,
        serializers.DepositBalanceSerializer,
        back="credit-support",
    ),
    Act(
        "return-deposit",
        f"operations/{OWN}/deposits/return/",
        "Return a security deposit",
        "It is paid out, and outstandings rise by as much. Every final statement must have been paid, and the "
        "participant must stay within its trading limit (NER 3.3.13A(f)).",
        forms.AmountAndReasonForm,
        services.return_deposit,
        serializers.DepositBalanceSerializer,
        back="credit-support",
    ),
]

urlpatterns = [
    path(f"{OWN}/credit-support/", views.support, name="credit-support"),
    path("operations/prudentials/providers/", views.providers, name="credit-providers"),
    path("api/v1/prudentials/providers/", api.Providers.as_view()),
    path("api/v1/prudentials/credit-support/", api.Instruments.as_view(), name="api-credit-support"),
    path("api/v1/prudentials/deposits/", api.Deposits.as_view()),
    path("api/v1/prudentials/requirements/", api.Requirements.as_view()),
    path(f"api/v1/{OWN}/deposits/", api.DepositMovements.as_view(), name="api-deposit-movements"),
    *(route for act in ACTS for route in act.routes()),
]
