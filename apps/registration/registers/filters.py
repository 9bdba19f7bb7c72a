from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.forms import Select

from apps.core import clock
from apps.core.frozen import Labelled
from apps.core.products import UnitKind
from apps.network.models import Region
from apps.registration.models import CategoryRegistration
from apps.registration.registers.selectors import Standing
from apps.registration.rules.categories import Category
from apps.registration.rules.units import Fuel, Schedule


def choices(*members: Labelled) -> list[tuple[str, str]]:
    return [(member.value, member.label) for member in members]


class ParticipantFilters(django_filters.FilterSet):
    search = django_filters.CharFilter(method="by_name", label="ID or name")
    category = django_filters.ChoiceFilter(method="by_category", choices=choices(*Category), label="Category")
    standing = django_filters.ChoiceFilter(
        choices=choices(Standing.REGISTERED, Standing.SUSPENDED, Standing.CEASING, Standing.CEASED), label="Standing"
    )

    def by_name(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return rows.filter(Q(id__icontains=text) | Q(name__icontains=text))

    def by_category(self, rows: QuerySet[Any], name: str, category: str) -> QuerySet[Any]:
        held = CategoryRegistration.objects.at(clock.now()).filter(category=category)
        return rows.filter(id__in=held.values("participant"))


class UnitFilters(django_filters.FilterSet):
    """With no `standing`, the units registered now."""

    search = django_filters.CharFilter(method="by_name", label="DUID, name or station")
    participant = django_filters.CharFilter("participant__id", lookup_expr="iexact", label="Participant ID")
    region = django_filters.ModelChoiceFilter("connection_point__region", queryset=Region.objects.all(), label="Region")
    kind = django_filters.ChoiceFilter("unit__kind", choices=[(kind, kind.title()) for kind in UnitKind], label="Kind")
    fuel = django_filters.ChoiceFilter("unit__fuel", choices=choices(*Fuel), label="Fuel")
    schedule = django_filters.ChoiceFilter(choices=choices(*Schedule), label="Classification")
    is_market = django_filters.BooleanFilter(
        label="Market", widget=Select(choices=[("", "Any"), ("true", "Market"), ("false", "Non-market")])
    )
    closes_by = django_filters.NumberFilter("closure_year", lookup_expr="lte", label="Closes by year")
    standing = django_filters.ChoiceFilter(
        choices=choices(Standing.COMING, Standing.CEASED, Standing.REGISTERED), label="Standing", empty_label=None
    )

    def __init__(self, data: Any = None, *args: Any, **kwargs: Any) -> None:
        given = {name: value for name, value in (data or {}).items() if value}
        super().__init__({"standing": Standing.REGISTERED.value} | given, *args, **kwargs)

    def by_name(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        named = Q(unit__duid__icontains=text) | Q(unit__name__icontains=text) | Q(unit__station__icontains=text)
        return rows.filter(named)
