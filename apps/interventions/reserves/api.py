from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.fields import validated
from apps.interventions.contracting.acts import TAGS
from apps.interventions.reserves import reporting, selectors, serializers
from apps.interventions.reserves.models import Contract
from apps.registration.policies import members_and_operators


@allow(anyone)
@extend_schema(tags=TAGS)
class Calls(generics.ListAPIView):
    """Calls for offers of emergency reserve."""

    queryset = selectors.calls()
    serializer_class = serializers.ReserveCallSerializer
    filterset_fields = ["region"]


@allow(anyone)
@extend_schema(tags=TAGS)
class Activations(generics.ListAPIView):
    """Each use of emergency reserve."""

    queryset = selectors.activations()
    serializer_class = serializers.PublicActivationSerializer


@allow(anyone)
class Report(APIView):
    @extend_schema(tags=TAGS, responses=serializers.ReserveReportSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The report on an activation, once it is published (NER 3.20.6(a))."""
        reported = get_object_or_404(selectors.activations().exclude(reported_at=None), pk=pk)
        return Response(serializers.ReserveReportSerializer(reported).data)


@allow(anyone)
@extend_schema(tags=TAGS)
class Weeks(generics.ListAPIView):
    """Payments and their recovery, once final statements are issued (NER 3.20.6(b))."""

    serializer_class = serializers.ReserveWeekSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return reporting.weekly_costs()


@allow(anyone)
@extend_schema(tags=TAGS)
class Years(generics.ListAPIView):
    """Each financial year's activity and costs (NER 3.20.6(c))."""

    serializer_class = serializers.ReserveYearSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return reporting.years(reporting.weekly_costs())


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Contracts(generics.ListAPIView):
    """The caller's own offers and contracts. An operator sees all."""

    queryset = Contract.objects.none()
    serializer_class = serializers.ReserveContractSerializer
    filterset_fields = ["call"]

    def get_queryset(self) -> Any:
        return selectors.contracts_visible_to(user_of(self.request))


@allow(members_and_operators)
class OneContract(APIView):
    @extend_schema(tags=TAGS, responses=serializers.ReserveContractSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """An offer or contract, with each time that it was used."""
        contract = get_object_or_404(selectors.contracts_visible_to(user_of(request)), pk=pk)
        return Response(serializers.ReserveContractSerializer(contract).data)


@allow(operators)
class Order(APIView):
    @extend_schema(
        tags=TAGS,
        parameters=[serializers.ReserveNeedSerializer],
        responses=serializers.RankedReserveSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        """The contracts that could meet a need, cheapest first."""
        need = validated(serializers.ReserveNeedSerializer, request.query_params)
        ranked = selectors.least_cost_order(**need, at=clock.now())
        return Response(serializers.RankedReserveSerializer(ranked, many=True).data)
