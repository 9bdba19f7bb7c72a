from django.urls import include, path

PARTS = ["facilities", "stem", "capacity", "lfas", "balancing", "programmes", "statements", "board", "desks"]

urlpatterns = [path("", include(f"apps.wem.{part}.urls")) for part in PARTS]
