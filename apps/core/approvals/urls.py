from django.urls import path

from apps.core.approvals import api, views

urlpatterns = [
    path("operations/approvals/", views.request_list, name="approvals"),
    path("operations/approvals/switches/", views.switch, name="approval-switch"),
    path("operations/approvals/<int:request_id>/", views.request_page, name="approval"),
    path("api/v1/operations/approvals/", api.Requests.as_view(), name="api-approvals"),
    path("api/v1/operations/approvals/switches/", api.Switches.as_view()),
    path("api/v1/operations/approvals/<int:request_id>/", api.OneRequest.as_view()),
    path("api/v1/operations/approvals/<int:request_id>/approve/", api.Approval.as_view()),
    path("api/v1/operations/approvals/<int:request_id>/reject/", api.Rejection.as_view()),
    path("api/v1/operations/approvals/<int:request_id>/withdraw/", api.Withdrawal.as_view()),
]
