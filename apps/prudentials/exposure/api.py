from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import generics

from apps.core import clock, rates
from apps.core.access import allow, anyone, user_of
from apps.prudentials.credit.acts import visible
from apps.prudentials.credit.api import Listing
from apps.prudentials.exposure import serializers
from apps.prudentials.exposure.models import DailyPosition, Determination
from apps.prudentials.exposure.selectors import outlook, position, positions, potential, regions
from apps.prudentials.rules.exposure.position import nearest_first
from apps.registration.policies import members_and_operators
from apps.registration.selectors import visible_participant_ids

BACK_TESTS_PER_MINUTE = 60


class Positions(Listing):
    """Outstandings and limits as they are now, those nearest their trading limits first."""

    serializer_class = serializers.PrudentialPositionSerializer

    def get_queryset(self) -> Any:
        allowed = set(visible_participant_ids(user_of(self.request)))
        return sorted((row for row in positions(clock.now()) if row.participant in allowed), key=nearest_first)


@allow(members_and_operators)
@extend_schema(tags=["prudentials"])
class OnePosition(generics.RetrieveAPIView):
    """A participant's outstandings and limits as they are now."""

    serializer_class = serializers.PrudentialPositionSerializer

    def get_object(self) -> Any:
        return position(visible(self.request, self.kwargs["participant_id"]).pk, clock.now())


class History(Listing):
    """The last position taken on each day, newest first."""

    serializer_class = serializers.DailyPositionSerializer

    def get_queryset(self) -> QuerySet[DailyPosition]:
        return DailyPosition.objects.filter(participant=self.participant_id).order_by("-day")


class Forecast(Listing):
    """Outstandings at the end of each period of pre-dispatch, if statements are paid when due."""

    serializer_class = serializers.OutstandingsForecastSerializer

    def get_queryset(self) -> Any:
        at = clock.now()
        return outlook.forecast(position(self.participant_id, at), at)


class PotentialValues(Listing):
    """Bids and reallocations that could cost money at the scheduled prices (NER 3.3.14), largest first."""

    serializer_class = serializers.PotentialValueSerializer

    def get_queryset(self) -> Any:
        return potential.uncompleted(clock.now(), self.participant_id)


class Determinations(Listing):
    """Each version of the prudential settings with its working, newest first."""

    serializer_class = serializers.DeterminationSerializer

    def get_queryset(self) -> QuerySet[Determination]:
        return Determination.objects.filter(participant=self.participant_id).order_by("-version")


@allow(anyone)
class Regions(Listing):
    """Each region's figures for credit limits, and its back-test against the prudential standard (NER 3.3.4A)."""

    serializer_class = serializers.RegionBackTestSerializer

    def get_queryset(self) -> Any:
        rates.count(self.request, "back-tests", BACK_TESTS_PER_MINUTE)
        return list(regions.reports(clock.now()).values())


@allow(anyone)
class TestedDays(Listing):
    """The days of a region's back-test, oldest first."""

    serializer_class = serializers.TestedDaySerializer

    def get_queryset(self) -> Any:
        rates.count(self.request, "back-tests", BACK_TESTS_PER_MINUTE)
        report = regions.reports(clock.now()).get(self.kwargs["region"])
        if report is None:
            raise Http404
        return report.test.days
