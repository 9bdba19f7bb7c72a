from django.urls import include, path

PARTS = ["compensation", "directions", "prices", "reserves", "restrictions", "support"]

urlpatterns = [path("", include(f"apps.interventions.{part}.urls")) for part in PARTS]
