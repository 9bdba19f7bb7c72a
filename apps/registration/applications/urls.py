from django.urls import path

from apps.core.access import operators, signed_in
from apps.registration.applications import api, forms, serializers, services, views
from apps.registration.rules.proposals import Kind

OWN = "api/v1/applications/<int:application_id>"
OPERATORS = "api/v1/operations/applications/<int:application_id>"

urlpatterns = [
    path("apply/", views.apply, name="apply"),
    path("applications/", views.application_list, name="applications"),
    path("applications/<int:application_id>/", views.application_detail, name="application"),
    path("operations/applications/", views.queue, name="application-queue"),
    path("operations/applications/<int:application_id>/", views.decide, name="decide-application"),
    path("company/", views.company, name="company"),
    path("company/new-category/", views.participant_page(forms.CategoryForm, "add a category"), name="new-category"),
    path("company/leave/", views.participant_page(forms.DeregistrationForm, "deregister"), name="deregister"),
    path("company/new-unit/", views.participant_page(forms.UnitForm, "register a unit"), name="new-unit"),
    path("company/change/<path:duid>/", views.unit_page(forms.UnitChangeForm, "Change"), name="change-unit"),
    path("company/transfer/<path:duid>/", views.unit_page(forms.TransferForm, "Transfer"), name="transfer-unit"),
    path(
        "company/retire/<path:duid>/", views.unit_page(forms.UnitDeregistrationForm, "Deregister"), name="retire-unit"
    ),
    path("company/closure/<path:duid>/", views.closure, name="unit-closure"),
    path("api/v1/apply/", api.Apply.as_view()),
    path("api/v1/applications/", api.Applications.as_view(), name="api-applications"),
    path(f"{OWN}/", api.OneApplication.as_view()),
    path(f"{OWN}/agree/", api.acting(services.agree, signed_in)),
    path(f"{OWN}/answer/", api.acting(services.answer, signed_in)),
    path(f"{OWN}/withdraw/", api.acting(services.withdraw, signed_in)),
    path(f"{OPERATORS}/approve/", api.acting(services.approve, operators, serializers.ApplicationApprovalSerializer)),
    path(f"{OPERATORS}/question/", api.acting(services.question, operators)),
    path(f"{OPERATORS}/refuse/", api.acting(services.refuse, operators)),
    path("api/v1/company/categories/", api.lodging(Kind.NEW_CATEGORY, serializers.NewCategorySerializer)),
    path("api/v1/company/deregistrations/", api.lodging(Kind.DEREGISTRATION, serializers.DeregistrationSerializer)),
    path("api/v1/company/units/", api.lodging(Kind.NEW_UNIT, serializers.NewUnitSerializer)),
    path("api/v1/company/unit-changes/", api.lodging(Kind.UNIT_CHANGE, serializers.UnitChangeSerializer)),
    path("api/v1/company/transfers/", api.lodging(Kind.TRANSFER, serializers.TransferSerializer)),
    path(
        "api/v1/company/unit-deregistrations/",
        api.lodging(Kind.UNIT_DEREGISTRATION, serializers.UnitDeregistrationSerializer),
    ),
    path("api/v1/company/closure-years/", api.ClosureYears.as_view()),
]
