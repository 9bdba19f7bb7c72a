from django.urls import path

from apps.settlements.reallocations import api, views

OWN = "api/v1/settlements/reallocations/"
OPERATORS = "api/v1/operations/reallocations/"

urlpatterns = [
    path("settlements/reallocations/", views.reallocation_list, name="reallocations"),
    path("settlements/reallocations/propose/", views.propose, name="propose-reallocation"),
    path("settlements/reallocations/<int:number>/", views.reallocation_detail, name="reallocation"),
    path(OWN, api.Reallocations.as_view(), name="api-reallocations"),
    path(f"{OWN}value/", api.Value.as_view()),
    path(f"{OWN}<int:number>/", api.Detail.as_view()),
    path(f"{OWN}<int:number>/agree/", api.agree),
    path(f"{OWN}<int:number>/decline/", api.decline),
    path(f"{OWN}<int:number>/withdraw/", api.withdraw),
    path(f"{OWN}<int:number>/terminate/", api.terminate),
    path(f"{OWN}<int:number>/reverse/", api.reverse),
    path(f"{OPERATORS}<int:number>/register/", api.register),
    path(f"{OPERATORS}<int:number>/refuse/", api.refuse),
    path(f"{OPERATORS}<int:number>/deregister/", api.deregister),
]
