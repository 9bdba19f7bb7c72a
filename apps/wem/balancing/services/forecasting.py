"""Forecasts each interval still to come in the Balancing Horizon (7A.3.1)."""

from datetime import datetime

from apps.core import broadcast
from apps.core.frozen import pack
from apps.wem.balancing.models import ForecastRun
from apps.wem.balancing.selectors import direct, horizon_days
from apps.wem.balancing.services.days import Days
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.cautions import to_come
from apps.wem.rules.balancing.forecasting import Outlook, OutlookInputs, foresee

SWEPT = 7 * wem_time.DAY


def forecast(days: Days, at: datetime) -> None:
    intervals = [(days[day], number) for day in horizon_days(at) for number in to_come(day, at)]
    if not intervals:
        return
    outputs = tuple(day.outputs[number - 1] for day, number in intervals)
    loads = tuple(day.forecast.load_mw[number - 1] for day, number in intervals)
    found = [
        foresee(day.placed[number - 1], output, load, day.members)
        for (day, number), output, load in zip(intervals, outputs, loads, strict=True)
    ]
    prices, non_scheduled = zip(*found, strict=True)
    first_start = wem_time.interval_start(intervals[0][0].date, intervals[0][1])
    run = ForecastRun.objects.create(
        interval_start_at=wem_time.interval_at(at),
        made_at=at,
        packed=pack(Outlook(first_start, prices, loads, non_scheduled)),
        inputs=pack(OutlookInputs(direct.last_submission(), outputs)),
    )
    if wem_time.number_at(at) == 1:
        ForecastRun.objects.filter(pk__lt=run.pk, interval_start_at__gt=at - SWEPT).update(inputs=None)
    broadcast.publish("wem", {"event": "forecast", "made_at": wem_time.local(at)})
