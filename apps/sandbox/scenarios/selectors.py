"""How far scenarios have got, and the world that they and the operator have made."""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import Avg, Max, Min, Q, QuerySet

from apps.core.market_time import INTERVAL
from apps.core.models import Notice
from apps.dispatch.intervention.selectors import measures_at
from apps.dispatch.models import Price
from apps.dispatch.pricing.selectors import shed_mw
from apps.forecasting.rules.series import HALF_HOUR, half_hour_by
from apps.sandbox.models import Progress, RunStep, ScenarioRun
from apps.sandbox.rules.scenarios.world import Condition, Relief, World

CONDITIONS = ("temperature", "wind", "demand", "trip", "price_up")
LONGEST_FADE = timedelta(hours=8)
MOST_NOTICES = 100


def under_way() -> ScenarioRun | None:
    return ScenarioRun.objects.filter(is_under_way=True).first()


def next_step(run: ScenarioRun) -> RunStep | None:
    return run.steps.filter(progress=Progress.WAITING).first()


def conditions_at(at: datetime) -> World:
    """With conditions that are still to come, and those that may still be fading."""
    rows = _timed(at - LONGEST_FADE).filter(kind__in=CONDITIONS)
    return World(tuple(Condition(row.step, row.due_at, row.until_at) for row in rows if row.due_at))


def world_measured(at: datetime) -> World:
    """Demand lacks what was shed, and what reserve held off, in the interval that has just ended."""
    off_mw = [*shed_mw(at).items(), *((each.region, each.mw) for each in measures_at(at - INTERVAL).reductions)]
    return World(conditions_at(at).conditions, tuple(Relief(region, mw, at) for region, mw in off_mw))


def world_forecast(at: datetime) -> World:
    """Shed load is taken to stay off for the next half hour or so. Dispatch takes off activated reserve for itself."""
    until_at = half_hour_by(at + INTERVAL) + HALF_HOUR
    reliefs = tuple(Relief(region, mw, until_at) for region, mw in sorted(shed_mw(at + INTERVAL).items()))
    return World(conditions_at(at).conditions, reliefs)


def not_paying(at: datetime) -> set[str]:
    rows = _timed(at).filter(kind="stop_paying", due_at__lte=at)
    return {facts["participant"] for facts in rows.values_list("facts", flat=True)}


def notices_during(run: ScenarioRun) -> list[Notice]:
    notices = Notice.objects.filter(issued_at__gte=run.opened_at).order_by("-number")
    return list((notices.filter(issued_at__lte=run.ended_at) if run.ended_at else notices)[:MOST_NOTICES])


def left_to_a_person(run: ScenarioRun, at: datetime) -> list[RunStep]:
    """The steps for which the clock has just been paused."""
    left = list(run.steps.filter(progress=Progress.LEFT))
    is_held = run.is_under_way and run.held_at is not None and at <= run.held_at
    return [row for row in left if is_held and row.due_at == left[-1].due_at]


def prices_during(run: ScenarioRun) -> list[Any]:
    """Each region's lowest, mean and highest energy price."""
    prices = Price.objects.filter(is_current=True, interval_end_at__gt=run.opened_at)
    prices = prices.filter(interval_end_at__lte=run.ended_at) if run.ended_at else prices
    summary = prices.values("region").annotate(lowest=Min("energy"), mean=Avg("energy"), highest=Max("energy"))
    return list(summary.order_by("region"))


def _timed(ending_after: datetime) -> QuerySet[RunStep]:
    rows = RunStep.objects.exclude(due_at=None).exclude(progress=Progress.CANCELLED)
    return rows.filter(Q(until_at=None) | Q(until_at__gt=ending_after))
