"""The spot trading amounts that the market keeps, and when they must be worked out again."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple, TypeVar

from django.db import models
from django.db.models import Exists, Max, OuterRef, Q, QuerySet

from apps.core.billing_time import DAY, day_at, day_of, day_start
from apps.core.market_time import INTERVAL
from apps.core.money import ZERO
from apps.dispatch.selectors import runs
from apps.metering.selectors.energy import metered_day
from apps.settlements.amounts.models import SettledDay

WH_PER_MWH = 1_000_000


class Reckoned(models.Model):
    """A period whose money depends on meters and prices. A newly settled version of a day means that they changed."""

    start_at = models.DateTimeField()
    end_at = models.DateTimeField()
    first_date = models.DateField()
    last_date = models.DateField()
    last_settled_id = models.BigIntegerField(null=True, help_text="The newest settled day when it was last reckoned")

    class Meta:
        abstract = True

    def cover(self, start_at: datetime, end_at: datetime) -> None:
        self.start_at, self.end_at = start_at, end_at
        self.first_date, self.last_date = day_at(start_at), day_of(end_at)

    def mark_reckoned(self) -> None:
        self.last_settled_id = SettledDay.objects.aggregate(last=Max("pk"))["last"] or 0


ReckonedT = TypeVar("ReckonedT", bound=Reckoned)


def next_due(rows: QuerySet[ReckonedT], at: datetime) -> ReckonedT | None:
    days = SettledDay.objects.filter(day__gte=OuterRef("first_date"), day__lte=OuterRef("last_date"))
    changed = Exists(days.filter(pk__gt=OuterRef("last_settled_id")))
    return rows.filter(Q(last_settled_id=None) | Q(changed), end_at__lte=at).order_by("pk").first()


class Traded(NamedTuple):
    energy_mwh: Decimal = ZERO
    dollars: Decimal = ZERO


def traded(duids: Collection[str], region: str, period: Reckoned) -> dict[tuple[str, datetime], Traded]:
    """Each unit's net metered energy and trading amount in each priced interval (NER 3.15.6(a))."""
    during = {"interval_end_at__gt": period.start_at, "interval_end_at__lte": period.end_at}
    prices = dict(runs.current_prices().filter(region=region, **during).values_list("interval_end_at", "energy"))
    found: dict[tuple[str, datetime], Traded] = defaultdict(Traded)
    for day in sorted({day_of(end) for end in prices} if duids else ()):
        metered, midnight = metered_day(day), day_start(day)
        ends = [end for end in prices if midnight < end <= midnight + DAY]
        for row, point in enumerate(metered.points):
            if point.duid is None or point.duid not in duids:
                continue
            net_wh = metered.sent_out_wh[row] - metered.consumed_wh[row]
            for end in ends:
                mwh = Decimal(f"{net_wh[(end - midnight) // INTERVAL - 1]:.3f}") / WH_PER_MWH
                dollars = mwh * point.dlf * (point.generation_tlf if mwh > 0 else point.load_tlf) * prices[end]
                before = found[point.duid, end]
                found[point.duid, end] = Traded(before.energy_mwh + mwh, before.dollars + dollars)
    return dict(found)
