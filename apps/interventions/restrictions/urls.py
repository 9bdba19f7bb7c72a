from django.urls import path

from apps.interventions.contracting.acts import routes
from apps.interventions.restrictions import api, views
from apps.interventions.restrictions.acts import ACTS

urlpatterns = [
    path("operations/restrictions/", views.desk_list, name="restriction-desks"),
    path("operations/restrictions/<int:pk>/", views.desk, name="restriction-desk"),
    path("contracts/restrictions/", views.own_list, name="own-restrictions"),
    path("contracts/restrictions/<int:pk>/", views.own, name="restriction-offers"),
    path("interventions/restrictions/", views.public_list, name="restrictions"),
    path("interventions/restrictions/<int:pk>/", views.public, name="restriction"),
    path("api/v1/contracts/restrictions/offers/", api.Offers.as_view()),
    path("api/v1/interventions/restrictions/", api.Restrictions.as_view()),
    path("api/v1/interventions/restrictions/<int:pk>/", api.OneRestriction.as_view()),
    *routes(ACTS, "restriction-desks", "own-restrictions"),
]
