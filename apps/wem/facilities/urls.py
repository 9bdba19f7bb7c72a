from django.urls import include, path

from apps.wem.facilities.api import applications as applications_api
from apps.wem.facilities.api import deliveries as deliveries_api
from apps.wem.facilities.api import excuses as excuses_api
from apps.wem.facilities.api import market as market_api
from apps.wem.facilities.api import outages as outages_api
from apps.wem.facilities.api import register as register_api
from apps.wem.facilities.views import applications, market, outages, register, system
from apps.wem.rules.facilities.feeds import FORECASTS

public_api = [
    path("opening/", market_api.Opening.as_view()),
    path("settings/", market_api.Settings.as_view(), name="wem-api-settings"),
    path("settings/changes/", market_api.SettingChanges.as_view()),
    path("facilities/", register_api.PublicFacilities.as_view(), name="wem-api-facilities"),
    path("outages/", outages_api.PublicOutages.as_view(), name="wem-api-outages"),
    path("system-forecasts/", deliveries_api.PublicForecasts.as_view()),
]
desk_api = [
    path("facilities/", register_api.OwnFacilities.as_view()),
    path("facilities/<str:code>/versions/", register_api.Versions.as_view()),
    path("facility-applications/", applications_api.Applications.as_view()),
    path("facility-applications/retirement/", applications_api.ApplyToRetire.as_view()),
    path("facility-applications/<int:pk>/withdraw/", applications_api.Withdraw.as_view()),
    path("outages/", outages_api.OwnOutages.as_view(), name="wem-api-own-outages"),
    path("outages/<int:number>/versions/", outages_api.History.as_view()),
    path("outages/<int:number>/end/", outages_api.End.as_view()),
    path("outages/<int:number>/withdraw/", outages_api.Withdraw.as_view()),
    path("readings/", deliveries_api.OwnReadings.as_view(), name="wem-api-readings"),
    path("readings/missing/", deliveries_api.Missing.as_view()),
    path("readings/corrections/", deliveries_api.Corrections.as_view()),
    path("excuses/", excuses_api.OwnExcuses.as_view(), name="wem-api-excuses"),
]
operators_api = [
    path("opening/", market_api.Open.as_view()),
    path("participants/", market_api.NewParticipant.as_view()),
    path("settings/", market_api.ChangeSetting.as_view()),
    path("facilities/", register_api.Enter.as_view()),
    path("facilities/retirement/", register_api.Retire.as_view()),
    path("facility-applications/<int:pk>/approve/", applications_api.Approve.as_view()),
    path("facility-applications/<int:pk>/refuse/", applications_api.Refuse.as_view()),
    path("outages/<int:number>/decide/", outages_api.Decide.as_view()),
    path("outages/<int:number>/correct/", outages_api.Correct.as_view()),
    path("readings/", deliveries_api.SendReadings.as_view()),
    path("readings/upload/", deliveries_api.Upload.as_view()),
    path("system-forecasts/", deliveries_api.Forecasts.as_view(), name="wem-api-system-forecasts"),
    path("system-forecasts/upload/", deliveries_api.Upload.as_view(feed=FORECASTS)),
    path("excuses/", excuses_api.RecordExcuse.as_view()),
]
urlpatterns = [
    path("wem/facilities/", register.facilities, name="wem-facilities"),
    path("wem/facilities/<str:code>/", register.facility, name="wem-facility"),
    path("wem/outages/", outages.outages, name="wem-outages"),
    path("wem/settings/", market.settings, name="wem-settings"),
    path("wem/desk/facilities/", register.desk, name="wem-facility-desk"),
    path("wem/desk/facilities/enter/", register.enter, name="wem-facility-entry"),
    path("wem/desk/facilities/applications/<int:pk>/", applications.application, name="wem-facility-application"),
    path("wem/desk/outages/", outages.desk, name="wem-outage-desk"),
    path("wem/desk/outages/<int:number>/", outages.outage, name="wem-outage"),
    path("wem/desk/readings/", system.readings, name="wem-readings"),
    path("wem/desk/excuses/", system.excuses, name="wem-excuses"),
    path("operations/wem/set-up/", market.set_up, name="wem-set-up"),
    path("operations/wem/system-forecasts/", system.forecasts, name="wem-system-forecasts"),
    path("api/v1/wem/", include(public_api)),
    path("api/v1/wem/desk/", include(desk_api)),
    path("api/v1/operations/wem/", include(operators_api)),
]
