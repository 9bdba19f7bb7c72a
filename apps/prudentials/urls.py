from django.urls import include, path

PARTS = ["credit", "defaults", "exposure"]

urlpatterns = [path("", include(f"apps.prudentials.{part}.urls")) for part in PARTS]
