from django.urls import path

from apps.settlements.billing.api import runs as runs_api
from apps.settlements.billing.api import statements as statements_api
from apps.settlements.billing.views import runs, statements

STATEMENT = "settlements/statements/<int:statement_id>"
RUN = "operations/billing/<int:run_id>"

urlpatterns = [
    path("settlement-data/calendar/", runs.calendar, name="billing-calendar"),
    path("settlements/", statements.landing, name="statements"),
    path(f"{STATEMENT}/", statements.statement_page, name="statement"),
    path(f"{STATEMENT}/lines/<int:line_id>/", statements.line_page, name="statement-line"),
    path(f"{STATEMENT}/compare/", statements.compare, name="compare-statements"),
    path(f"{STATEMENT}/pdf/", statements.pdf, name="statement-pdf"),
    path(f"{STATEMENT}/supporting-data/", statements.supporting_data, name="statement-data"),
    path("settlements/runs/<int:run_id>/", statements.in_run, name="statement-in-run"),
    path("operations/billing/", runs.runs, name="billing"),
    path(f"{RUN}/", runs.run_page, name="billing-run"),
    path("api/v1/settlement-data/calendar/", statements_api.Calendar.as_view(), name="api-billing-calendar"),
    path("api/v1/settlements/statements/", statements_api.Statements.as_view(), name="api-statements"),
    path("api/v1/settlements/carried/", statements_api.CarriedAmounts.as_view()),
    path(f"api/v1/{STATEMENT}/", statements_api.OneStatement.as_view()),
    path(f"api/v1/{STATEMENT}/lines/<int:line_id>/", statements_api.LineDays.as_view()),
    path(f"api/v1/{STATEMENT}/compare/", statements_api.Compare.as_view()),
    path(f"api/v1/{STATEMENT}/pdf/", statements_api.Pdf.as_view()),
    path(f"api/v1/{STATEMENT}/supporting-data/", statements_api.SupportingData.as_view()),
    path("api/v1/operations/billing/", runs_api.Runs.as_view(), name="api-billing"),
    path(f"api/v1/{RUN}/", runs_api.OneRun.as_view()),
    path(f"api/v1/{RUN}/issue/", runs_api.Issue.as_view()),
    path(f"api/v1/{RUN}/hold/", runs_api.Hold.as_view()),
]
