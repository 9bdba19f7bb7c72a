from django.urls import include, path

from apps.forecasting.api import regions as regions_api
from apps.forecasting.api import supplying as supplying_api
from apps.forecasting.api import telemetry as telemetry_api
from apps.forecasting.api import units as units_api
from apps.forecasting.views import regions, supplying, telemetry, units

api = [
    path("telemetry/", telemetry_api.Telemetry.as_view(), name="api-telemetry"),
    path("demand-forecast/", regions_api.RegionForecasts.as_view(), name="api-demand-forecast"),
    path("demand-forecast/accuracy/", regions_api.RegionAccuracy.as_view(), name="api-forecast-accuracy"),
    path("demand-forecast/response/", regions_api.ResponseTotals.as_view(), name="api-response-totals"),
    path("forecasts/", supplying_api.Forecasts.as_view()),
    path("forecasts/weather/", supplying_api.Weather.as_view()),
    path("forecasts/withdraw/", supplying_api.Withdraw.as_view()),
    path("forecasts/upload/", supplying_api.Upload.as_view()),
    path("forecasts/availability/", units_api.FarmAvailability.as_view()),
    path("forecasts/demand-response/", regions_api.ResponseReturns.as_view(), name="api-demand-response"),
    path("forecasts/demand-response/<int:number>/", regions_api.ResponseReturn.as_view()),
    path("forecasts/units/", units_api.Farms.as_view(), name="api-farms"),
    path("forecasts/units/<path:duid>/forecast/", units_api.FarmForecast.as_view(), name="api-farm-forecast"),
    path("forecasts/units/<path:duid>/accuracy/", units_api.FarmAccuracy.as_view(), name="api-farm-accuracy"),
    path("forecasts/units/<path:duid>/model/", units_api.FarmModel.as_view()),
    path("operations/demand-assumptions/", regions_api.DemandAssumptions.as_view()),
    path("operations/demand-history/", supplying_api.DemandHistory.as_view()),
]

urlpatterns = [
    path("telemetry/", telemetry.telemetry, name="telemetry"),
    path("demand-forecast/", regions.forecast, name="demand-forecast"),
    path("demand-forecast/accuracy/", regions.region_accuracy, name="forecast-accuracy"),
    path("farms/", units.farms, name="farms"),
    path("farms/<path:duid>/", units.farm, name="farm"),
    path("forecast-files/", supplying.files, name="forecast-files"),
    path("forecast-files/withdraw/", supplying.withdraw_forecasts, name="withdraw-forecasts"),
    path("demand-response/", supplying.returns, name="demand-response"),
    path("demand-response/<int:number>/withdraw/", supplying.withdraw_return, name="withdraw-return"),
    path("operations/demand-assumptions/", supplying.assumptions, name="demand-assumptions"),
    path("api/v1/", include(api)),
]
