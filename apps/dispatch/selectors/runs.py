"""Stored runs and what they decided."""

from datetime import date, datetime

from django.db.models import Prefetch, QuerySet

from apps.core import market_time
from apps.core.frozen import unpack
from apps.core.models import User
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.models import DispatchRun, Price, RunRecord, RunStatus, UnitDispatch
from apps.registration import selectors as registration


def runs() -> QuerySet[DispatchRun]:
    """Newest first."""
    return DispatchRun.objects.order_by("-interval_end_at")


def runs_with_prices() -> QuerySet[DispatchRun]:
    """Newest first; `run.prices.all()` gives the current version of each region's."""
    return runs().prefetch_related(Prefetch("prices", current_prices()))


def last_interval_end() -> datetime | None:
    return runs().values_list("interval_end_at", flat=True).first()


def last_solved_before(interval_end: datetime) -> DispatchRun | None:
    return runs().filter(status=RunStatus.SOLVED, interval_end_at__lt=interval_end).first()


def input_of(run: DispatchRun) -> DispatchInput | None:
    """None if the run failed before it had gathered its input."""
    packed = RunRecord.objects.filter(run=run).values_list("packed_input", flat=True).first()
    return unpack(packed, DispatchInput) if packed else None


def result_of(run: DispatchRun) -> DispatchResult | None:
    """None if the run failed."""
    packed = RunRecord.objects.filter(run=run).values_list("packed_result", flat=True).first()
    return unpack(packed, DispatchResult) if packed else None


def current_prices() -> QuerySet[Price]:
    """Newest first."""
    return Price.objects.filter(is_current=True).order_by("-interval_end_at", "region_id")


def prices_on(trading_date: date) -> QuerySet[Price]:
    return current_prices().filter(interval_end_at__range=market_time.first_and_last_interval(trading_date))


def targets_visible_to(user: User) -> QuerySet[UnitDispatch]:
    """Newest first."""
    own = UnitDispatch.objects.filter(participant__in=registration.visible_participant_ids(user))
    return own.select_related("run").order_by("-interval_end_at", "unit_id")
