from django.urls import path

from apps.operations.archives import api, views

urlpatterns = [
    path("operations/imports/", views.imports, name="imports"),
    path("real-market/", views.real_prices, name="real-prices"),
    path("api/v1/operations/imports/", api.Imports.as_view()),
    path("api/v1/operations/imports/<int:pk>/", api.Import.as_view()),
    path("api/v1/operations/imports/files/", api.LoadedFiles.as_view(), name="api-loaded-files"),
    path("api/v1/real-market/prices/", api.RealPrices.as_view(), name="api-real-prices"),
    path("api/v1/real-market/accuracy/", api.PriceAccuracy.as_view()),
    path("api/v1/real-market/assumptions/", api.Assumptions.as_view()),
]
