"""Published factors, and the data behind them."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Q, QuerySet, Sum

from apps.core import market_settings, market_time
from apps.core.access import Visitor, overseers
from apps.core.billing_time import DAY
from apps.core.frozen import Frozen
from apps.registration import disclosure
from apps.registration import selectors as registration
from apps.settlements.contributions.models import DailyDeviation, FactorSet, Occasion, SampledDay
from apps.settlements.rules.factors import ContributionFactors


class Standing(Frozen, frozen=True):
    """A participant's part in a set, or with no `participant` the residual's. Shares are in per cent."""

    participant: str | None
    percent: Decimal
    percent_by_region: list[Decimal | None]
    caused_mwh: float
    helped_mwh: float
    excused_mwh: float


def set_on(day: date) -> FactorSet | None:
    return FactorSet.objects.filter(applies_from_date__lte=day).first()


def factors_on(day: date) -> ContributionFactors:
    """The factors of a billing day. Until a set applies there are none, and the residual pays all."""
    metered: dict[str, dict[str, Decimal]] = {}
    residual = {}
    factor_set = set_on(day)
    for factor in factor_set.factors.all() if factor_set else ():
        if factor.participant_id:
            metered.setdefault(factor.region_id, {})[factor.participant_id] = factor.share
        else:
            residual[factor.region_id] = factor.share
    return ContributionFactors(metered, residual)


def days_so_far() -> QuerySet[SampledDay]:
    """The days assessed since the last sample period ended, earliest first."""
    days = SampledDay.objects.filter(intervals__gt=0).order_by("trading_date")
    last = FactorSet.objects.filter(occasion=Occasion.PERIODIC).order_by("last_date").last()
    return days.filter(trading_date__gt=last.last_date) if last else days


def period_under_way() -> tuple[date, date] | None:
    """It starts with the first day assessed, and is as long as the setting then said (NER 3.15.6A(k)(4))."""
    first = days_so_far().first()
    if first is None:
        return None
    length = market_settings.values_at(market_time.trading_day_start(first.trading_date))["contribution_days"]
    return first.trading_date, first.trading_date + (int(length) - 1) * DAY


def deviations_between(first: date, last: date) -> QuerySet[DailyDeviation]:
    return DailyDeviation.objects.filter(day__gte=first, day__lte=last)


def deviations_visible_to(visitor: Visitor, at: datetime) -> QuerySet[DailyDeviation]:
    """The historical data (NER 3.15.6A(n)). It reveals targets, so it is as confidential as they are."""
    rows = DailyDeviation.objects.order_by("-day", "region", "id")
    if overseers(visitor):
        return rows
    own = registration.participants_of(visitor)
    return rows.filter(Q(day__lte=disclosure.last_public_date(at)) | Q(participant__in=own))


def standings(factor_set: FactorSet, regions: list[str]) -> list[Standing]:
    """Everyone who was assessed, largest share first."""
    percents: dict[str | None, dict[str, Decimal]] = defaultdict(dict)
    for factor in factor_set.factors.all():
        percents[factor.participant_id][factor.region_id] = factor.share * 100
    sample = deviations_between(factor_set.first_date, factor_set.last_date).values_list("participant")
    totals = sample.annotate(Sum("caused_mwh"), Sum("helped_mwh"), Sum("excused_mwh"))
    found = [
        Standing(who, sum(percents[who].values(), Decimal(0)), [percents[who].get(region) for region in regions], *mwh)
        for who, *mwh in totals
    ]
    return sorted(found, key=lambda standing: (-standing.percent, standing.participant or ""))
