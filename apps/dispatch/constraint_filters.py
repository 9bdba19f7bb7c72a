"""Filters for the tables of constraints, shared by pages and the API."""

from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema_field

from apps.core.api.filters import IntervalFilters


@extend_schema_field(bool)
class YesOrNoFilter(django_filters.TypedChoiceFilter):
    """Its type is stated, so that describing the API needs no database."""


class EquationFilters(django_filters.FilterSet):
    search = django_filters.CharFilter(method="mentioning", label="Id, description or equation")
    invoked = YesOrNoFilter(
        choices=[("", "Either"), ("true", "Yes"), ("false", "No")], coerce=lambda text: text == "true", label="Invoked"
    )

    def mentioning(self, versions: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        in_words = Q(constraint__id__icontains=text) | Q(description__icontains=text)
        return versions.filter(in_words | Q(equation__icontains=text))


class SetFilters(django_filters.FilterSet):
    set = django_filters.CharFilter("constraint_set__id", lookup_expr="icontains", label="Set")


class InvocationFilters(SetFilters):
    outage = django_filters.NumberFilter("outage_id", label="Outage", min_value=1, max_value=2**31, decimal_places=0)


class ResidueFilters(IntervalFilters):
    from_region = django_filters.CharFilter("from_region__id", lookup_expr="iexact", label="Exporting region")
    to_region = django_filters.CharFilter("to_region__id", lookup_expr="iexact", label="Importing region")
