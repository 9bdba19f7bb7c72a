from django.urls import path

from apps.settlements.amounts.api import operating as operating_api
from apps.settlements.amounts.api import public as public_api
from apps.settlements.amounts.api import tracing as tracing_api
from apps.settlements.amounts.views import operating, public, tracing

DAY = "settlements/days/<int:day_id>/<str:participant>/"
INTERVAL = f"{DAY}intervals/<interval:interval_end>/"

urlpatterns = [
    path("settlements/days/", tracing.day_list, name="settled-days"),
    path(DAY, tracing.trace_day, name="trace-day"),
    path(INTERVAL, tracing.trace_interval, name="trace-interval"),
    path("operations/settled-days/", operating.balances, name="day-balances"),
    path("operations/settled-days/<int:day_id>/", operating.balance, name="day-balance"),
    path("operations/network-providers/", operating.providers, name="network-providers"),
    path("settlement-data/ufe/", public.unaccounted_energy, name="ufe"),
    path("settlement-data/residues/", public.residues, name="settled-residues"),
    path("api/v1/settlements/days/", tracing_api.Days.as_view(), name="api-settled-days"),
    path(f"api/v1/{DAY}", tracing_api.TracedDay.as_view(), name="api-trace-day"),
    path(f"api/v1/{DAY}intervals/", tracing_api.Intervals.as_view(), name="api-trace-intervals"),
    path(f"api/v1/{INTERVAL}", tracing_api.Workings.as_view(), name="api-trace-interval"),
    path("api/v1/operations/settled-days/", operating_api.Balances.as_view(), name="api-day-balances"),
    path("api/v1/operations/settled-days/<int:day_id>/", operating_api.Balance.as_view(), name="api-day-balance"),
    path("api/v1/operations/network-providers/", operating_api.Providers.as_view(), name="api-network-providers"),
    path("api/v1/settlement-data/ufe/", public_api.UnaccountedEnergy.as_view(), name="api-ufe"),
    path("api/v1/settlement-data/residues/", public_api.Residues.as_view(), name="api-settled-residues"),
]
