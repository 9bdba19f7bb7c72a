from django.urls import path

from apps.wem.capacity import api, views

urlpatterns = [
    path("wem/desk/capacity/", views.obligations, name="wem-capacity"),
    path("api/v1/wem/desk/capacity/", api.Shortfalls.as_view(), name="wem-api-capacity"),
]
