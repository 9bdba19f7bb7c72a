from django.urls import include, path

PARTS = ["amounts", "billing", "contributions", "disputes", "ledger", "payments", "reallocations"]

urlpatterns = [path("", include(f"apps.settlements.{part}.urls")) for part in PARTS]
