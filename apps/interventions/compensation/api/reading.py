"""Matters, entitlements, claims and referrals by API."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow, anyone, user_of
from apps.interventions.compensation.api import serializers as shapes
from apps.interventions.compensation.models import Claim, Entitlement, FairPrice, Matter, Referral
from apps.interventions.compensation.selectors import matters, values
from apps.registration.policies import members_and_operators

tagged = extend_schema(tags=["compensation"])


@allow(anyone)
@tagged
class Matters(generics.ListAPIView[Matter]):
    """What each matter has cost."""

    serializer_class = shapes.CompensationMatterSerializer
    queryset = Matter.objects.order_by("-end_at", "-id")
    filterset_fields = ["kind", "region"]


@allow(anyone)
@tagged
class Report(generics.RetrieveAPIView[Matter]):
    """A matter with its timetable, regional benefit and experts' reports."""

    serializer_class = shapes.CompensationReportSerializer
    queryset = Matter.objects.all()


@allow(anyone)
class Values(APIView):
    @extend_schema(tags=["compensation"], responses=shapes.CompensationValuesSerializer)
    def get(self, request: Request) -> Response:
        """Benchmark values, fair payment prices, and the participant compensation fund."""
        prices = FairPrice.objects.order_by("-published_at")
        published = {"benchmarks": values.benchmark_schedule(), "fair_prices": prices, "fund": values.fund()}
        return Response(shapes.CompensationValuesSerializer(published).data)


@allow(members_and_operators)
@tagged
class Entitlements(generics.ListAPIView[Entitlement]):
    """Your current entitlements, or for an operator everyone's."""

    serializer_class = shapes.CompensationEntitlementSerializer
    queryset = Entitlement.objects.none()
    filterset_fields = ["matter"]

    def get_queryset(self) -> QuerySet[Entitlement]:
        return matters.entitlements_for(user_of(self.request)).filter(is_current=True).order_by("-matter_id", "key")


@allow(members_and_operators)
@tagged
class Working(generics.RetrieveAPIView[Entitlement]):
    """A version of an entitlement, with its working."""

    serializer_class = shapes.CompensationWorkingSerializer
    queryset = Entitlement.objects.none()

    def get_queryset(self) -> QuerySet[Entitlement]:
        return matters.entitlements_for(user_of(self.request))


class VisibleClaims(generics.GenericAPIView[Claim]):
    queryset = Claim.objects.none()

    def get_queryset(self) -> QuerySet[Any]:
        return matters.claims_for(user_of(self.request))


@allow(members_and_operators)
@tagged
class Claims(VisibleClaims, generics.ListAPIView[Claim]):
    """Your claims, or for an operator everyone's."""

    serializer_class = shapes.CompensationClaimSerializer
    filterset_fields = ["matter"]


@allow(members_and_operators)
@tagged
class ClaimFile(VisibleClaims, generics.RetrieveAPIView[Claim]):
    """A claim with its evidence, and each step since."""

    serializer_class = shapes.CompensationFileSerializer


@allow(matters.experts)
class ReferredClaims(Claims):
    """The claims referred to you."""


@allow(matters.experts)
class ReferredClaimFile(ClaimFile):
    """A claim referred to you, with its evidence and submissions."""


@allow(matters.experts)
@tagged
class Referrals(generics.ListAPIView[Referral]):
    """Your appointments."""

    serializer_class = shapes.CompensationReferralSerializer
    queryset = Referral.objects.none()

    def get_queryset(self) -> QuerySet[Referral]:
        return matters.referrals_of(user_of(self.request))
