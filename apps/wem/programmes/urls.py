from django.urls import path

from apps.wem.programmes import api, views

PAGES = "operations/wem/programmes/"
DESK = "api/v1/wem/desk/programmes/"
OPERATIONS = "api/v1/operations/wem/programmes/"

urlpatterns = [
    path("wem/desk/programmes/", views.desk, name="wem-programmes-desk"),
    path(PAGES, views.operate, name="wem-programmes-operate"),
    path(f"{PAGES}dispatch/", views.dispatch, name="wem-programmes-dispatch"),
    path(f"{PAGES}dispatch/<int:pk>/end/", views.end, name="wem-programmes-end"),
    path(DESK, api.Standings.as_view(), name="wem-api-programmes"),
    path(f"{DESK}prices/", api.Prices.as_view(), name="wem-api-programmes-prices"),
    path(f"{DESK}merit-order/", api.MeritOrder.as_view(), name="wem-api-programmes-merit-order"),
    path(f"{DESK}instructions/", api.Instructions.as_view(), name="wem-api-programmes-instructions"),
    path(f"{OPERATIONS}terms/", api.GivenData.as_view(), name="wem-api-programmes-terms"),
    path(f"{OPERATIONS}dispatches/", api.Dispatches.as_view(), name="wem-api-programmes-dispatches"),
    path(f"{OPERATIONS}dispatches/<int:pk>/end/", api.End.as_view(), name="wem-api-programmes-end"),
]
