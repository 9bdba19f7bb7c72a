"""How often a visitor may ask for costly work, on pages and through the API together."""

from django.http import HttpRequest
from rest_framework.request import Request

from apps.core import rates
from apps.forecasting.selectors.tables import Horizon

UPLOADS_PER_MINUTE, LONG_FORECASTS_PER_MINUTE = 20, 60


def count_upload(request: HttpRequest | Request) -> None:
    rates.count(request, "forecast-uploads", UPLOADS_PER_MINUTE)


def count_forecast(request: HttpRequest | Request, horizon: Horizon) -> None:
    if horizon == Horizon.TWO_YEARS:
        rates.count(request, "two-year-forecasts", LONG_FORECASTS_PER_MINUTE)
