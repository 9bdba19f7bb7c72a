"""A user's alerts, and the state of the market that alerts watch."""

from collections.abc import Collection
from datetime import datetime
from decimal import Decimal

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from apps.bulletin.inbox.models import Address, UserAlert
from apps.bulletin.rules.inbox.conditions import LackOfReserve, RegionPrice, UnitState
from apps.core.market_time import INTERVAL
from apps.core.models import NoticeKind, User
from apps.core.notices.search import WordsFilter
from apps.core.products import Service
from apps.dispatch.models import Departure, DispatchRun, UnitDispatch
from apps.dispatch.predispatch.models import Resolution
from apps.dispatch.predispatch.selectors import runs as predispatch
from apps.dispatch.selectors import runs
from apps.network import selectors as network
from apps.pasa.assessments import selectors as pasa
from apps.pasa.rules.adequacy.case import Term
from apps.registration import selectors as registration


class MessageFilters(django_filters.FilterSet):
    q = WordsFilter("subject", "body")
    unread = django_filters.BooleanFilter(
        "read_at",
        lookup_expr="isnull",
        label="Show",
        widget=forms.Select(choices=[("", "All"), ("true", "Unread"), ("false", "Read")]),
    )


def alerts_of(user: User) -> QuerySet[UserAlert]:
    return UserAlert.objects.filter(user=user).order_by("id")


def active_alerts(*kinds: str) -> QuerySet[UserAlert]:
    return UserAlert.objects.filter(kind__in=kinds, paused=False, user__is_active=True).select_related("user")


def address_of(user: User) -> Address | None:
    return Address.objects.filter(user=user).first()


def choices_for(user: User, at: datetime) -> dict[str, list[str]]:
    """What a user may name in an alert. Units are those of their own participants, even for an operator."""
    own = [participant.id for participant in registration.participants_of(user)]
    return {
        "region": network.region_ids(),
        "notice_kind": NoticeKind.values,
        "duid": list(registration.units_at(at, participants=own)),
    }


def prices_of(run: DispatchRun) -> list[RegionPrice]:
    return [
        RegionPrice(run.interval_end_at, price.region_id, service, dollars)
        for price in runs.current_prices().filter(run=run)
        for service, dollars in price.by_service.items()
    ]


def prices_ahead(*, with_fcas: bool) -> list[RegionPrice]:
    """Each period not yet dispatched, soonest first: by five minutes as far as that goes, then by 30."""
    ahead = [(row, Service.ENERGY) for row in predispatch.prices_ahead()]
    found = [RegionPrice(row.interval_end, row.region, service, _cents(row.price)) for row, service in ahead]
    return found + _fcas_prices_ahead() if with_fcas else found


def _fcas_prices_ahead() -> list[RegionPrice]:
    covered_to = runs.last_interval_end()
    found: list[RegionPrice] = []
    for resolution in (Resolution.FIVE_MINUTE, Resolution.HALF_HOUR):
        found += [
            RegionPrice(row.interval_end, row.region, Service(row.service), _cents(row.price))
            for row in predispatch.published_by(predispatch.latest(resolution)).fcas
            if covered_to is None or row.interval_end > covered_to
        ]
        covered_to = max((row.interval_end for row in found), default=covered_to)
    return found


def _cents(price: float) -> Decimal:
    return Decimal(f"{price:z.2f}")


def lack_of_reserve(at: datetime) -> list[LackOfReserve]:
    """As the short term PASA has declared it."""
    return [
        LackOfReserve(each.region, each.subject, each.content["level"], each.content["reserve_mw"])
        for each in pasa.declarations(Term.SHORT, at)
    ]


def unit_states(run: DispatchRun, participants: Collection[str]) -> list[UnitState]:
    """The participants' units as they stood when an interval was dispatched."""
    start = run.interval_end_at - INTERVAL
    units = registration.units_at(start, participants=participants)
    before = UnitDispatch.objects.filter(unit__in=units, participant__in=participants, interval_end_at=start)
    earlier_mw = {(row.unit_id, row.participant_id): row.target_mw for row in before}
    regional_prices = dict(runs.current_prices().filter(run=run).values_list("region", "raw_energy"))
    departures = _departures(run, participants)
    states = []
    for row in run.units.filter(unit__in=units).order_by("unit"):
        own = [each for each in departures if (each.unit_id, each.participant_id) == (row.unit_id, row.participant_id)]
        declared = [each for each in own if each.declared_at and each.declared_at < run.interval_end_at]
        states.append(
            UnitState(
                duid=row.unit_id,
                participant=row.participant_id,
                target_mw=row.target_mw,
                earlier_target_mw=earlier_mw.get((row.unit_id, row.participant_id)),
                local_price=row.local_price,
                regional_price=regional_prices.get(units[row.unit_id].region),
                fcas_status=row.fcas_status,
                is_off_target=any(each.service == Service.ENERGY for each in own),
                non_conforming=tuple(each.service for each in declared),
            )
        )
    return states


def _departures(run: DispatchRun, participants: Collection[str]) -> list[Departure]:
    still_open = Q(ended_at=None) | Q(ended_at__gt=run.interval_end_at - INTERVAL)
    return list(Departure.objects.filter(still_open, participant__in=participants, started_at__lt=run.interval_end_at))
