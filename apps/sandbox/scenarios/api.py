"""Scenarios through the API."""

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, operators, user_of
from apps.core.api.fields import validated
from apps.sandbox.models import ScenarioRun
from apps.sandbox.scenarios import library, running
from apps.sandbox.scenarios.views import script_or_404

TAGS = ["sandbox"]


class SandboxScenarioSerializer(serializers.Serializer):
    name = serializers.CharField(source="heading.name", read_only=True)
    description = serializers.CharField(source="heading.description", read_only=True)
    opens = serializers.CharField(source="heading.opens", read_only=True, help_text="A time of day, in market time")
    weekday = serializers.CharField(source="heading.weekday", read_only=True, allow_null=True)
    text = serializers.CharField(trim_whitespace=False, help_text="The TOML")


class ScenarioStartSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=40)
    takes_operator_steps = serializers.BooleanField(default=True, help_text="False leaves them to a person")


class ScenarioStepSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    kind = serializers.CharField()
    description = serializers.CharField(source="step")
    is_operators = serializers.BooleanField(source="step.is_operators")
    due_at = serializers.DateTimeField(allow_null=True, help_text="Null until the jump before it has landed")
    until_at = serializers.DateTimeField(allow_null=True)
    progress = serializers.CharField(help_text="waiting, done, left, refused or cancelled")
    outcome = serializers.CharField()
    link = serializers.CharField()


class ScenarioRunSerializer(serializers.ModelSerializer):
    steps = ScenarioStepSerializer(many=True)

    class Meta:
        model = ScenarioRun
        fields = ["id", "name", "takes_operator_steps", "opened_at", "ended_at", "is_under_way", "was_stopped", "steps"]


@allow(operators)
class Scenarios(APIView):
    @extend_schema(tags=TAGS, operation_id="scenarios_list", responses=SandboxScenarioSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Those that come with nemweb, then teachers' own."""
        return Response(SandboxScenarioSerializer(list(library.on_offer().values()), many=True).data)

    @extend_schema(tags=TAGS, request=SandboxScenarioSerializer, responses={201: SandboxScenarioSerializer})
    def post(self, request: Request) -> Response:
        """Adds a scenario, or replaces your own of that name."""
        rates.count(request, "scenarios", library.SAVES_PER_MINUTE)
        text = validated(SandboxScenarioSerializer, request.data)["text"]
        script = library.save(text, at=clock.now(), by=user_of(request))
        return Response(SandboxScenarioSerializer(script).data, status=201)


@allow(operators)
class OneScenario(APIView):
    @extend_schema(tags=TAGS, responses=SandboxScenarioSerializer)
    def get(self, request: Request, name: str) -> Response:
        """A scenario, with its text."""
        return Response(SandboxScenarioSerializer(script_or_404(name)).data)

    @extend_schema(tags=TAGS, responses={204: None})
    def delete(self, request: Request, name: str) -> Response:
        """Removes one of your own."""
        library.remove(script_or_404(name).heading.name, at=clock.now(), by=user_of(request))
        return Response(status=204)


@allow(operators)
@extend_schema(tags=TAGS)
class Runs(generics.ListAPIView):
    """Each playing of a scenario, the latest first."""

    queryset = ScenarioRun.objects.prefetch_related("steps")
    serializer_class = ScenarioRunSerializer
    filter_backends = []

    @extend_schema(request=ScenarioStartSerializer, responses={201: ScenarioRunSerializer})
    def post(self, request: Request) -> Response:
        """Starts a scenario. The clock jumps to its opening."""
        values = validated(ScenarioStartSerializer, request.data)
        script = library.named(values["name"])
        run = running.start(script, values["takes_operator_steps"], at=clock.now(), by=user_of(request))
        return Response(ScenarioRunSerializer(run).data, status=201)


@allow(operators)
class OneRun(APIView):
    @extend_schema(tags=TAGS, responses=ScenarioRunSerializer)
    def get(self, request: Request, run_id: int) -> Response:
        """Its timeline, and what has happened."""
        return Response(ScenarioRunSerializer(get_object_or_404(ScenarioRun, pk=run_id)).data)


@allow(operators)
class Stop(APIView):
    @extend_schema(tags=TAGS, request=None, responses=ScenarioRunSerializer)
    def post(self, request: Request, run_id: int) -> Response:
        """Cancels the steps to come, and returns the world to normal."""
        run = running.stop(get_object_or_404(ScenarioRun, pk=run_id).pk, at=clock.now(), by=user_of(request))
        return Response(ScenarioRunSerializer(run).data)
