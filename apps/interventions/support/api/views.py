from collections.abc import Callable
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.acts import count_act
from apps.core.api.fields import validated
from apps.interventions.support import acts
from apps.interventions.support.api import serializers
from apps.interventions.support.models import Need, YearlyReport
from apps.interventions.support.selectors import agreements, programmes, tenders
from apps.interventions.support.services.common import refuse
from apps.registration.policies import members_and_operators

TAGS = ["support services"]


@extend_schema(tags=TAGS)
class Rows(generics.ListAPIView):
    queryset: Any = Need.objects.none()  # the schema reads the type of `pk` from it
    filter_backends = []


@allow(anyone)
class Needs(Rows):
    """Published needs for network support and system restart, newest first."""

    queryset = Need.objects.all()
    serializer_class = serializers.SupportNeedSerializer


@allow(anyone)
class PublicAgreements(Rows):
    """Every agreement's quantity, term and regional benefit factors."""

    queryset = agreements.everyones()
    serializer_class = serializers.SupportAgreementSerializer


@allow(anyone)
class Reports(Rows):
    """Yearly reports of quantities and costs."""

    queryset = YearlyReport.objects.all()
    serializer_class = serializers.SupportReportSerializer


@allow(anyone)
class Programmes(Rows):
    """Inter-network tests, with each stage's planned and actual flow."""

    serializer_class = serializers.NetworkTestSerializer

    def get_queryset(self) -> Any:
        return programmes.visible_to(self.request.user)


@allow(members_and_operators)
class Submissions(Rows):
    """The caller's own submissions on a draft programme. The operator sees all."""

    serializer_class = serializers.SupportRemarkSerializer

    def get_queryset(self) -> Any:
        user = user_of(self.request)
        return programmes.submissions_for(user, get_object_or_404(programmes.visible_to(user), pk=self.kwargs["pk"]))


@allow(operators)
class Interests(Rows):
    """Expressions of interest in a need."""

    serializer_class = serializers.SupportRemarkSerializer

    def get_queryset(self) -> Any:
        return get_object_or_404(Need, pk=self.kwargs["pk"]).interests.order_by("pk")


@allow(members_and_operators)
class Tenders(Rows):
    """The caller's own tenders, with all terms put. The operator sees those that have closed."""

    serializer_class = serializers.SupportTenderSerializer

    def get_queryset(self) -> Any:
        return tenders.visible_to(user_of(self.request), clock.now())


@allow(members_and_operators)
class Agreements(Rows):
    """The caller's own agreements, with prices, instructions, unavailability and tests. The operator sees all."""

    serializer_class = serializers.WholeSupportAgreementSerializer

    def get_queryset(self) -> Any:
        return agreements.visible_to(user_of(self.request)).prefetch_related(
            "instructions", "unavailabilities", "tests"
        )


@allow(members_and_operators)
class Payments(Rows):
    """What an agreement earned each day, before GST."""

    serializer_class = serializers.SupportDayPaymentSerializer

    def get_queryset(self) -> Any:
        return get_object_or_404(agreements.visible_to(user_of(self.request)), pk=self.kwargs["pk"]).payments.all()


@allow(operators)
class Assessment(APIView):
    @extend_schema(tags=TAGS, responses=serializers.SupportAssessmentSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The competitiveness test and the least-cost choice, once tenders have closed."""
        need = get_object_or_404(Need, pk=pk)
        if need.stage_at(clock.now()) not in ("assessing", "complete"):
            refuse("need", "Tenders stay sealed until they close.", "3.11.5")
        return Response(serializers.SupportAssessmentSerializer(tenders.assess(need)).data)


def acting(act: acts.Act) -> Callable[..., Any]:
    """The endpoint for one act."""

    @allow(act.policy)
    class Acting(APIView):
        @extend_schema(
            tags=TAGS, description=act.description, request=act.shape, responses=serializers.SupportEffectSerializer
        )
        def post(self, request: Request, pk: int | None = None) -> Response:
            user, at = user_of(request), clock.now()
            count_act(request)
            subject = act.subject(pk, user, at)
            values = dict(validated(act.shape, request.data))
            preview = values.pop("preview")
            record, effect = act.perform(subject, values, preview=preview, at=at, by=user)
            return Response({"id": None if preview else record.pk, "effect": effect})

    return Acting.as_view()
