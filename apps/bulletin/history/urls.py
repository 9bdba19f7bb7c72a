from collections.abc import Iterator
from typing import Any

from django.urls import URLPattern, path

from apps.bulletin.history import subjects
from apps.bulletin.history.api import emissions as emissions_api
from apps.bulletin.history.api import histories as histories_api
from apps.bulletin.history.api import schema
from apps.bulletin.history.api import statistics as statistics_api
from apps.bulletin.history.selectors import snapshots
from apps.bulletin.history.selectors.statistics import DAILY, PARTS, WEEKLY, Period
from apps.bulletin.history.subjects import Kind
from apps.bulletin.history.views import emissions, histories, statistics


def _one(address: str, kind: Kind) -> Iterator[URLPattern]:
    yield path(f"{address}/<path:key>/", histories.history, {"kind": kind}, name=f"{kind.route}-one")
    yield path(f"api/v1/{address}/<path:key>/", histories_api.history(kind), name=f"api-{kind.route}-one")


def _compared(address: str, kind: Kind) -> Iterator[URLPattern]:
    yield path(f"{address}/", histories.index, {"kind": kind}, name=kind.route)
    yield path(f"api/v1/{address}/", histories_api.index(kind), name=f"api-{kind.route}")
    yield from _one(address, kind)


def _listed(address: str, kind: Kind, listed: Any, fields: schema.Fields) -> Iterator[URLPattern]:
    yield path(f"{address}/", histories.fleet, {"kind": kind, "listed": listed}, name=kind.route)
    yield path(f"api/v1/{address}/", histories_api.fleet(kind, listed, fields), name=f"api-{kind.route}")
    yield from _one(address, kind)


def _statistics(period: Period) -> Iterator[URLPattern]:
    address, route = f"statistics/{period.name}", f"statistics-{period.name}"
    yield path(f"{address}/", statistics.period_statistics, {"period": period}, name=route)
    for part in PARTS:
        view = statistics_api.period_statistics(period, part)
        yield path(f"api/v1/{address}/{part}/", view, name=f"api-{route}-{part}")


urlpatterns = [
    *_compared("history/regions", subjects.REGIONS),
    *_compared("history/fcas", subjects.FCAS_MARKETS),
    *_compared("history/interconnectors", subjects.INTERCONNECTORS),
    *_listed("history/units", subjects.UNITS, snapshots.units, schema.texts("participant", "region", "fuel")),
    *_listed("history/participants", subjects.PARTICIPANTS, snapshots.participants, schema.numbers("units")),
    path("api/v1/history/revised-prices/", histories_api.RevisedPrices.as_view(), name="api-revised-prices"),
    path("api/v1/history/outlook/", histories_api.Outlook.as_view(), name="api-outlook"),
    path("api/v1/history/intervals/", histories_api.Intervals.as_view(), name="api-past-intervals"),
    *_statistics(DAILY),
    *_statistics(WEEKLY),
    *_compared("statistics/demand", subjects.DEMAND),
    path("statistics/30-minute-prices/", statistics.half_hour_prices, name="half-hour-prices"),
    path("api/v1/statistics/30-minute-prices/", statistics_api.HalfHourPrices.as_view(), name="api-half-hour-prices"),
    path("statistics/fcas/", statistics.fcas_year, name="fcas-year"),
    path("api/v1/statistics/fcas/", statistics_api.FcasYear.as_view(), name="api-fcas-year"),
    path("emissions/", emissions.index, name="emissions"),
    path("api/v1/emissions/", emissions_api.Index.as_view(), name="api-emissions"),
    path("emissions/factors/", emissions.factor_table, name="emission-factors"),
    path("api/v1/emissions/factors/", emissions_api.Factors.as_view(), name="api-emission-factors"),
    path("operations/emission-factors/", emissions.set_factor, name="set-emission-factors"),
    path("api/v1/operations/emission-factors/", emissions_api.FactorVersions.as_view(), name="api-factor-versions"),
]
