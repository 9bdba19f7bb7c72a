from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core import clock
from apps.core.api.errors import ProblemSerializer
from apps.core.api.fields import DictField, EnumField, InstantField, ListField, NumberField
from apps.core.products import Service, UnitKind
from apps.registration.applications import selectors
from apps.registration.models import Application
from apps.registration.people.api import SignInSerializer
from apps.registration.rules.categories import Category
from apps.registration.rules.proposals import LONGEST_TEXT
from apps.registration.rules.units import Fuel, Schedule


def long_text(help_text: str) -> serializers.CharField:
    return serializers.CharField(max_length=LONGEST_TEXT, allow_blank=True, default="", help_text=help_text)


def categories_field() -> serializers.ListField:
    return ListField(child=EnumField(Category), min_length=1, max_length=len(Category))


class CompanySerializer(serializers.Serializer):
    participant_id = serializers.CharField(max_length=20)
    name = serializers.CharField(max_length=200)
    email = serializers.EmailField(max_length=200)
    categories = categories_field()
    is_resident = serializers.BooleanField(help_text="NER 3.3.1(a)")
    is_not_immune = serializers.BooleanField(help_text="NER 3.3.1(c)")
    can_be_sued = serializers.BooleanField(help_text="NER 3.3.1(d)")


class CompanyAndAccountSerializer(CompanySerializer, SignInSerializer):
    """A caller who has a token leaves out `username` and `password`."""


class NewCategorySerializer(serializers.Serializer):
    categories = categories_field()
    reason = long_text("For the operator")


class DatedSerializer(serializers.Serializer):
    effective_at = InstantField(required=False, help_text="By default, as early as the rules allow")
    reason = long_text("Needed for less than six weeks' notice, or an unusual classification")


class DeregistrationSerializer(DatedSerializer):
    categories = categories_field()


class UnitDeregistrationSerializer(DatedSerializer):
    duid = serializers.CharField(max_length=20)


class TransferSerializer(UnitDeregistrationSerializer):
    to_participant = serializers.CharField(max_length=20)


class UnitChangeSerializer(UnitDeregistrationSerializer):
    """What is left out stays as it is."""

    schedule = EnumField(Schedule, required=False)
    is_market = serializers.BooleanField(required=False)
    generation_mw = serializers.IntegerField(required=False)
    load_mw = serializers.IntegerField(required=False)
    max_ramp_mw_per_min = serializers.IntegerField(required=False)
    machines = serializers.IntegerField(required=False)
    fast_start = serializers.BooleanField(required=False)
    storage_mwh = NumberField(required=False)
    charge_efficiency = NumberField(required=False)
    fcas_mw = DictField(child=serializers.IntegerField(), required=False, help_text="By service")

    def validate_fcas_mw(self, offered: dict[str, int]) -> dict[Service, int]:
        return {EnumField(Service).to_internal_value(name): most_mw for name, most_mw in offered.items()}


class NewUnitSerializer(UnitChangeSerializer):
    """With no `schedule`, the 30 MW rules choose it."""

    name = serializers.CharField(max_length=200)
    station = serializers.CharField(max_length=200, required=False, allow_blank=True)
    unit_kind = EnumField(UnitKind)
    fuel = EnumField(Fuel)
    connection_point = serializers.CharField(max_length=20)
    interconnector = serializers.CharField(max_length=20, required=False)
    max_ramp_mw_per_min = serializers.IntegerField()
    emission_factor = NumberField(required=False)
    closure_year = serializers.IntegerField(required=False)
    has_telemetry = serializers.BooleanField(required=False)


class ClosureYearSerializer(serializers.Serializer):
    duid = serializers.CharField(max_length=20)
    closure_year = serializers.IntegerField()


class ApplicationReplySerializer(serializers.Serializer):
    text = long_text("The reasons, question or answer")


class ApplicationApprovalSerializer(ApplicationReplySerializer):
    conditions = long_text("Terms that the participant must keep")
    accept_exceptions = serializers.BooleanField(default=False, help_text="Needs reasons in `text`")


class ApplicationStepSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    actor = serializers.CharField()
    action = serializers.CharField()
    text = serializers.CharField()


class ApplicationReviewSerializer(serializers.Serializer):
    starts_at = serializers.DateTimeField()
    problems = ProblemSerializer(many=True)
    exceptions = ProblemSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


class ApplicationSerializer(serializers.ModelSerializer[Application]):
    kind = serializers.CharField()
    status = serializers.CharField()

    class Meta:
        model = Application
        fields = [
            *("id", "kind", "subject", "participant", "transferee", "status"),
            *("lodged_at", "due_date", "effective_at", "conditions", "details"),
        ]


class WholeApplicationSerializer(ApplicationSerializer):
    """`review` is what approval now would run into. It is null once the application is closed."""

    steps = ApplicationStepSerializer(many=True)
    review = serializers.SerializerMethodField()

    class Meta(ApplicationSerializer.Meta):
        fields = [*ApplicationSerializer.Meta.fields, "steps", "review"]

    @extend_schema_field(ApplicationReviewSerializer(allow_null=True))
    def get_review(self, application: Application) -> Any:
        if not application.is_open:
            return None
        return ApplicationReviewSerializer(selectors.review(application, clock.now())).data


class LodgedCompanySerializer(serializers.Serializer):
    application = WholeApplicationSerializer()
    token = serializers.CharField(allow_null=True, help_text="For a new account. It is shown only this once.")
