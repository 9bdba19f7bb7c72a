"""Explanations and what-ifs. `key` is an interval's end (202501021005) or an uploaded case's key."""

from typing import Any

import msgspec
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, anyone
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import EnumField, ListField, validated
from apps.core.json_files import convert
from apps.core.products import Service
from apps.dispatch.engine.changes import Change
from apps.dispatch.pricing import selectors as pricing
from apps.dispatch.pricing.serializers import PriceStepSerializer
from apps.dispatch.selectors import cases, explanations
from apps.dispatch.services import uploads

STUDIES_PER_MINUTE = 120
UPLOADS_PER_MINUTE = 10
EXAMPLE = {"changes": [{"kind": "demand", "region": "SA1", "mw": 200}, {"kind": "trip", "duid": "KESTREL1"}]}


class PriceQuery(serializers.Serializer):
    region = serializers.CharField(max_length=20)
    service = EnumField(Service, default=Service.ENERGY)


class WhatIfSerializer(serializers.Serializer):
    changes = ListField(child=serializers.DictField(), max_length=explanations.MAX_CHANGES)


class UploadSerializer(serializers.Serializer):
    file = serializers.FileField()
    rhs = serializers.ChoiceField(["published", "computed"], default="published")


class UploadedSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()


def study_case(request: Any, key: str) -> cases.OpenCase:
    """Opens a case for a page or an endpoint, within the visitor's rate."""
    rates.count(request, "studies", STUDIES_PER_MINUTE)
    return cases.open_case(key, request.user, clock.now())


@allow(anyone)
class WhyPrice(APIView):
    @extend_schema(tags=["studies"], parameters=[PriceQuery], responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, key: str) -> Response:
        """The marginal bands, binding constraints and bid stack behind a price, as far as you may see them."""
        query = validated(PriceQuery, request.query_params)
        case = study_case(request, key)
        answer = msgspec.to_builtins(explanations.why_price(case, **query))
        if trail := pricing.published_trail(case.run, query["region"]):
            answer["published_price"] = float(trail.prices[query["service"]])
            answer["steps"] = PriceStepSerializer(trail.steps_of(query["service"]), many=True).data
        return Response(answer)


@allow(anyone)
class WhyTarget(APIView):
    @extend_schema(tags=["studies"], responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, key: str, duid: str) -> Response:
        """What held a unit at its target."""
        return Response(msgspec.to_builtins(explanations.why_target(study_case(request, key), duid)))


@allow(anyone)
class WhatIf(APIView):
    @extend_schema(
        tags=["studies"],
        request=WhatIfSerializer,
        responses={200: OpenApiTypes.OBJECT, 422: ErrorsSerializer},
        examples=[OpenApiExample("More demand and a trip", EXAMPLE, request_only=True)],
    )
    def post(self, request: Request, key: str) -> Response:
        """Solves the case again with changes, and compares. Nothing is stored."""
        changes = convert(validated(WhatIfSerializer, request.data)["changes"], list[Change], "changes")
        return Response(msgspec.to_builtins(explanations.what_if(study_case(request, key), changes)))


@allow(anyone)
class Cases(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        tags=["studies"], request=UploadSerializer, responses={201: UploadedSerializer, 422: ErrorsSerializer}
    )
    def post(self, request: Request) -> Response:
        """Takes one NEMDE case file, plain or zipped, and gives the key by which to study it."""
        rates.count(request, "uploads", UPLOADS_PER_MINUTE)
        upload = uploads.upload_case(**validated(UploadSerializer, request.data))
        return Response(UploadedSerializer(upload).data, status=201)
