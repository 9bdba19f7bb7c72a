from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics

from apps.core import clock
from apps.core.access import allow, user_of
from apps.prudentials.credit import selectors, serializers
from apps.prudentials.credit.acts import visible
from apps.prudentials.credit.models import Deposit, Requirement
from apps.registration.policies import members_and_operators
from apps.registration.selectors import visible_participant_ids


@allow(members_and_operators)
@extend_schema(tags=["prudentials"])
class Listing(generics.ListAPIView):
    filter_backends = []

    @property
    def participant_id(self) -> str:
        return visible(self.request, self.kwargs["participant_id"]).pk

    def own(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.filter(participant__in=visible_participant_ids(user_of(self.request)))


class Providers(Listing):
    """Each entity's latest assessment. A rival's assessment of its own standing is left out."""

    serializer_class = serializers.CreditProviderSerializer

    def get_queryset(self) -> Any:
        allowed = {None, *visible_participant_ids(user_of(self.request))}
        found = [verdict.assessment for verdict in selectors.verdicts(clock.now()).values()]
        return [assessment for assessment in found if assessment.provider.participant_id in allowed]


class Instruments(Listing):
    """Guarantees and letters of credit with their drawings, newest first."""

    serializer_class = serializers.CreditSupportSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return self.own(selectors.instruments())


class Deposits(Listing):
    """Security deposits as lodged, newest first."""

    serializer_class = serializers.SecurityDepositSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return self.own(Deposit.objects.all())


class DepositMovements(Listing):
    """A participant's account in the security deposit fund, newest first."""

    serializer_class = serializers.DepositMovementSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return selectors.deposit_entries(self.participant_id)


class Requirements(Listing):
    """Notices to provide credit support, newest first. One is open until `closed_at`."""

    serializer_class = serializers.CreditRequirementSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return self.own(Requirement.objects.all())
