from django.urls import path

from apps.wem.board import api, views

urlpatterns = [
    path("wem/", views.dashboard, name="wem-dashboard"),
    path("wem/data/", views.downloads, name="wem-data"),
    path("wem/data/<slug:stem>.csv", views.download, name="wem-data-file"),
    path("api/v1/wem/data/", api.Index.as_view(), name="wem-api-data"),
    path("api/v1/wem/data/<slug:name>/", api.Table.as_view(), name="wem-api-data-table"),
]
