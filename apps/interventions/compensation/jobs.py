"""Opens matters, works them out when their days are settled or change, reminds, and funds each year."""

from datetime import datetime, timedelta

from django.db.models import Q, Sum

from apps.core import alerts, market_time
from apps.core.billing_time import day_at
from apps.core.errors import Refused
from apps.interventions.compensation.models import FundYear, Matter, Watch
from apps.interventions.compensation.selectors import settled
from apps.interventions.compensation.services import entitling, fund, reminding
from apps.interventions.rules.compensation.awards import MatterKind
from apps.interventions.rules.compensation.funding import year_start
from apps.settlements.amounts.jobs import DAYS_WATCHED
from apps.settlements.amounts.models import CurrentDay


def run_due(at: datetime) -> bool:
    """Works out at most one matter. It looks only once an interval, or when a day is settled afresh."""
    versions = CurrentDay.objects.aggregate(total=Sum("settled_day_id"))["total"]
    news = f"{market_time.interval_containing(at).isoformat()} {versions}"
    watch, _ = Watch.objects.get_or_create(pk=1)
    if watch.news == news:
        return False
    entitling.open_ended(at)
    fund.open_replaced(at)
    if _work_out_one(at):
        return True
    if watch.reminded_date != day_at(at):
        _daily(at)
    Watch.objects.filter(news=watch.news).update(news=news, reminded_date=day_at(at))
    return False


def _work_out_one(at: datetime) -> bool:
    watched = Q(end_at__gte=at - timedelta(days=DAYS_WATCHED)) | Q(basis="")
    for matter in Matter.objects.filter(watched).exclude(kind=MatterKind.SCHEDULING_ERROR).order_by("pk"):
        days = settled.days_of(matter, at)
        if days and settled.basis_of(days) != matter.basis:
            try:
                return entitling.work_out(matter, at=at)
            except Refused as refusal:
                alerts.raise_alert(f"compensation-stuck:{matter.pk}", f"{matter} is not worked out. {refusal}", at=at)
    return False


def _daily(at: datetime) -> None:
    reminding.remind(at)
    last = FundYear.objects.order_by("start_date").last()
    if last and last.start_date < year_start(day_at(at)):
        fund.fund_year(at=at, by=None)
