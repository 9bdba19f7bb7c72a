from django.urls import include, path

from apps.pasa.offers import api as offers_api
from apps.pasa.offers import views as offers
from apps.pasa.reliability import api, views
from apps.pasa.rules.reliability.findings import Kind

SLUGS = {Kind.RELIABILITY: "assessment", Kind.ENERGY_ADEQUACY: "energy-adequacy", Kind.TEN_YEAR_OUTLOOK: "ten-year"}

operators_api = [
    path("", api.Studies.as_view(), name="api-studies"),
    path("<int:study_id>/", api.OneStudy.as_view()),
    path("<int:study_id>/findings/", api.StudyFindings.as_view(), name="api-study-findings"),
    path("<int:study_id>/publish/", api.Publication.as_view()),
]

urlpatterns = [
    path("desk/pasa-offers/", offers.offer_list, name="pasa-offers"),
    path("desk/pasa-offers/<path:duid>/", offers.unit_offer, name="pasa-offer"),
    path("desk/energy-limits/", views.energy_limits, name="energy-limits"),
    path("desk/energy-limits/<int:limitation_id>/withdraw/", views.withdraw_limit, name="withdraw-energy-limit"),
    path("api/v1/pasa-offers/", offers_api.Offers.as_view(), name="api-pasa-offers"),
    path("api/v1/pasa-offers/versions/", offers_api.Versions.as_view()),
    path("api/v1/pasa-offers/upload/", offers_api.Upload.as_view()),
    path("NEMWholesale/v1/mtpasaoffers/submission", offers_api.AemoSubmission.as_view()),
    path("api/v1/energy-limits/", api.Limitations.as_view(), name="api-energy-limits"),
    path("api/v1/energy-limits/availability/", api.OwnEnergy.as_view(), name="api-own-energy"),
    *(
        path(f"reliability/{slug}/", views.published, {"kind": kind}, name=f"findings-{kind}")
        for kind, slug in SLUGS.items()
    ),
    *(
        path(f"api/v1/reliability/{slug}/", api.PublishedFindings.as_view(kind=kind), name=f"api-findings-{kind}")
        for kind, slug in SLUGS.items()
    ),
    path(
        "api/v1/reliability/ten-year/changes/",
        api.PlantChanges.as_view(kind=Kind.TEN_YEAR_OUTLOOK),
        name="api-plant-changes",
    ),
    path("api/v1/reliability/studies/", api.PublishedStudies.as_view()),
    path("operations/reliability/", views.study_list, name="studies"),
    path("operations/reliability/<int:study_id>/", views.study_detail, name="study"),
    path("operations/reliability/<int:study_id>/publish/", views.publish, name="publish-study"),
    path("api/v1/operations/reliability/", include(operators_api)),
]
