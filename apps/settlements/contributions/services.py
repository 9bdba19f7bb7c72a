"""Assesses each trading day, and publishes factors (NER 3.15.6A(j), (n), (na))."""

from dataclasses import asdict
from datetime import date, datetime
from decimal import Decimal

from django.db.models import F, Sum

from apps.core import audit, clock
from apps.core.billing_time import day_at
from apps.core.errors import Conflict, Refused
from apps.core.models import NoticeKind, User
from apps.core.notices import services as notices
from apps.core.transactions import one_at_a_time
from apps.settlements.contributions import selectors
from apps.settlements.contributions.models import DailyDeviation, Factor, FactorSet, Occasion, SampledDay
from apps.settlements.contributions.samples import DayOfSamples
from apps.settlements.rules.contributions.deviations import tally
from apps.settlements.rules.contributions.shares import Holder, first_day_of_use, shares


def sample_day(trading_date: date) -> None:
    """Adds up a day's deviations, once. The reading is done before the write begins."""
    samples = DayOfSamples(trading_date)
    tallies = tally(samples.intervals())
    rows = [
        DailyDeviation(
            day_id=trading_date,
            region_id=subject.region,
            unit_id=subject.unit,
            participant_id=subject.participant,
            demand_mwh=0.0 if subject.unit else samples.demand_mwh(subject.region),
            **{name: round(value, 6) for name, value in asdict(total).items()},
        )
        for subject, total in tallies.items()
    ]
    intervals = max((total.intervals for total in tallies.values()), default=0)
    with one_at_a_time():
        _, is_new = SampledDay.objects.get_or_create(trading_date=trading_date, defaults={"intervals": intervals})
        if is_new:
            DailyDeviation.objects.bulk_create(rows)


@one_at_a_time()
def publish_period(first: date, last: date, *, at: datetime) -> FactorSet:
    return _publish(Occasion.PERIODIC, first, last, first_day_of_use(day_at(at)), at=at, by=None)


@one_at_a_time()
def publish_so_far(*, founding: bool = False, at: datetime, by: User | None) -> FactorSet:
    """A set from the period under way. A sandbox's `founding` set needs no notice, and applies from its first day."""
    if founding and not clock.state().sandbox:
        raise Refused("In a live market, factors need 10 business days' notice (NER 3.15.6A(na)).")
    if founding and FactorSet.objects.exists():
        raise Refused("Only a sandbox's first set may apply without notice.")
    days = list(selectors.days_so_far().values_list("trading_date", flat=True))
    if not days:
        raise Refused("No trading day of this sample period has been assessed yet. Each is, just after 04:00.")
    if FactorSet.objects.filter(last_date=days[-1]).exists():
        raise Conflict(f"A set from the days to {days[-1]} is already published.")
    if founding:
        return _publish(Occasion.FOUNDING, days[0], days[-1], days[0], at=at, by=by)
    return _publish(Occasion.INTERIM, days[0], days[-1], first_day_of_use(day_at(at)), at=at, by=by)


def _publish(
    occasion: Occasion, first: date, last: date, applies_from: date, *, at: datetime, by: User | None
) -> FactorSet:
    factor_set = FactorSet.objects.create(
        occasion=occasion, first_date=first, last_date=last, published_at=at, applies_from_date=applies_from
    )
    Factor.objects.bulk_create(
        Factor(factor_set=factor_set, region_id=region, participant_id=participant, share=share)
        for (region, participant), share in _shares(first, last).items()
    )
    audit.record("contribution_factors.published", factor_set, at=at, by=by, occasion=occasion)
    notices.issue(
        NoticeKind.SETTLEMENTS,
        f"Contribution factors from {applies_from}",
        f"The factors worked out from the trading days {first} to {last} share the cost of regulation"
        f" from {applies_from} (NER 3.15.6A(j)).",
        link=f"/settlement-data/contribution-factors/{factor_set.pk}/",
        at=at,
        by=by,
    )
    return factor_set


def _shares(first: date, last: date) -> dict[Holder, Decimal]:
    sample = selectors.deviations_between(first, last)
    nets = sample.values_list("region", "participant").annotate(net=Sum(F("caused_mwh") - F("helped_mwh")))
    demand_mwh = dict(sample.values_list("region").annotate(Sum("demand_mwh")))
    return shares({(region, participant): round(net, 6) for region, participant, net in nets}, demand_mwh)
