from django.urls import include, path

urlpatterns = [
    path("", include("apps.registration.aggregation.urls")),
    path("", include("apps.registration.registers.urls")),
    path("", include("apps.registration.applications.urls")),
    path("", include("apps.registration.people.urls")),
]
