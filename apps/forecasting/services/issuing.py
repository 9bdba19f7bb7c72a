"""Notes the forecasts each half hour, so that they can be scored later."""

from datetime import datetime, timedelta

from django.urls import reverse

from apps.core import alerts
from apps.core.errors import Refused
from apps.core.frozen import pack
from apps.forecasting.models import History, Issue, LatestReading, Measure
from apps.forecasting.rules.accuracy import LEAD_HOURS, Snapshot
from apps.forecasting.rules.series import Array, half_hour_by
from apps.forecasting.selectors.demand import DemandForecaster
from apps.forecasting.selectors.farms import FarmForecaster
from apps.forecasting.services.forecasts import prune_forecasts
from apps.network import selectors as network

ALERT = "forecasts"
KEPT = timedelta(days=14)


def issue_due(at: datetime) -> None:
    """Nothing is due before the market's first telemetry."""
    due_at = half_hour_by(at)
    if Issue.objects.filter(due_at=due_at).exists() or not LatestReading.objects.exists():
        return
    try:
        Issue.objects.get_or_create(due_at=due_at, defaults={"packed": pack(_snapshot(due_at, at))})
        alerts.withdraw(ALERT, at=at)
    except Refused as refusal:
        Issue.objects.get_or_create(due_at=due_at, defaults={"error": str(refusal)})
        alerts.raise_alert(ALERT, str(refusal), at=at, link=reverse("forecast-files"))
    prune_forecasts(at)
    Issue.objects.filter(due_at__lt=at - KEPT).delete()
    History.objects.filter(measure=Measure.UNIT, trading_date__lt=(at - KEPT).date()).delete()


def _snapshot(due_at: datetime, at: datetime) -> Snapshot:
    ends = [due_at + timedelta(hours=lead) for lead in LEAD_HOURS]
    loads, farms = DemandForecaster(ends, at), FarmForecaster(ends, at)
    mw: dict[str, dict[str, Array]] = {measure: {} for measure in Measure.values}
    for region in network.region_ids():
        _, mw[Measure.DEMAND][region], _ = loads.levels_mw(region)
    for duid, farm in farms.farms.items():
        mw[Measure.UNIT][duid] = farms.forecast_mw(farm)
        mw[farm.fuel][farm.region] = mw[farm.fuel].get(farm.region, 0) + mw[Measure.UNIT][duid]
    return Snapshot({measure: _rounded(by_subject) for measure, by_subject in mw.items()})


def _rounded(mw_by_subject: dict[str, Array]) -> dict[str, tuple[float, ...]]:
    return {subject: tuple(mw.round(2).tolist()) for subject, mw in mw_by_subject.items()}
