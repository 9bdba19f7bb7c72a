from django.urls import path

from apps.wem.lfas import api, views

SUBMISSIONS = "api/v1/wem/desk/lfas-submissions/"

urlpatterns = [
    path("wem/lfas/", views.prices, name="wem-lfas"),
    path("wem/desk/lfas-enablements/", views.desk, name="wem-lfas-desk"),
    path("operations/wem/lfas/", views.operate, name="wem-lfas-operate"),
    path(SUBMISSIONS, api.Submissions.as_view(), name="wem-api-lfas-submissions"),
    path(f"{SUBMISSIONS}in-force/", api.InForce.as_view(), name="wem-api-lfas-in-force"),
    path(f"{SUBMISSIONS}<int:pk>/withdraw/", api.Withdrawal.as_view(), name="wem-api-lfas-withdraw"),
    path("api/v1/wem/lfas/", api.Prices.as_view(), name="wem-api-lfas"),
    path("api/v1/wem/desk/lfas-enablements/", api.Enablements.as_view(), name="wem-api-lfas-enablements"),
    path("api/v1/wem/desk/lfas-advice/", api.Advice.as_view(), name="wem-api-lfas-advice"),
    path("api/v1/wem/desk/lfas-records/", api.Entries.as_view(), name="wem-api-lfas-records"),
    path("api/v1/operations/wem/lfas/", api.Cover.as_view(), name="wem-api-lfas-cover"),
    path("api/v1/operations/wem/lfas/enablements/", api.ExPost.as_view(), name="wem-api-lfas-ex-post"),
    path("api/v1/operations/wem/lfas/backup/", api.Backup.as_view(), name="wem-api-lfas-backup"),
]
