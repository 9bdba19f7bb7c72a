from decimal import Decimal

from drf_spectacular.utils import extend_schema, inline_serializer
from msgspec.structs import asdict, fields
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow
from apps.registration.policies import members_and_operators
from apps.wem.capacity import selectors
from apps.wem.facilities.doors import WemInstantField
from apps.wem.rules.capacity.shortfall import Shortfall
from apps.wem.stem import asking
from apps.wem.stem.api.desk import whose_day
from apps.wem.stem.selectors import tables, times

ShortfallSerializer = type(
    inline_serializer(
        "WemShortfallSerializer",
        {
            "number": serializers.IntegerField(),
            "interval_start": WemInstantField(),
            **{term.name: serializers.FloatField() for term in fields(Shortfall) if term.type is Decimal},
            "meets_obligation": serializers.BooleanField(),
            "is_suspended": serializers.BooleanField(),
            "is_forecast": serializers.BooleanField(help_text="The auction has not been held"),
        },
    )
)


@allow(members_and_operators)
class Shortfalls(APIView):
    @extend_schema(tags=["wem"], parameters=[asking.DAY, asking.PARTICIPANT], responses=ShortfallSerializer(many=True))
    def get(self, request: Request) -> Response:
        """A participant's obligation (4.12.1) and Net STEM Shortfall (4.26.2) in each interval, with every term."""
        participant, day = whose_day(request)
        stage = {"is_forecast": not times.is_decided(day)}
        rows = [
            {**tables.interval(day, number), **asdict(terms), "meets_obligation": terms.meets_obligation, **stage}
            for number, terms in enumerate(selectors.workings(participant, day), 1)
        ]
        return Response(ShortfallSerializer(rows, many=True).data)
