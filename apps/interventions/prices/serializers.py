from typing import Any

from django import forms
from rest_framework import serializers

from apps.core.api.fields import InstantField, NumberField
from apps.core.forms import MarketTimeField
from apps.dispatch.pricing.models import PricePeriod, PriceReview, PricingSchedule
from apps.interventions.prices.models import Indexation, MarketSuspension

LONGEST_CHOICE = 40


class PricePeriodSerializer(serializers.ModelSerializer[PricePeriod]):
    kind = serializers.CharField(
        help_text="administered, administered_fcas, load_shedding, suspension or pricing_schedule"
    )

    class Meta:
        model = PricePeriod
        fields = ["id", "kind", "region", "start_at", "end_at", "holds_until_at", "shed_mw", "reason"]


class CumulativePriceSerializer(serializers.Serializer):
    interval_end = serializers.DateTimeField()
    region = serializers.CharField()
    service = serializers.CharField()
    cumulative_price = serializers.FloatField()
    threshold = serializers.FloatField(allow_null=True)
    percent = serializers.FloatField(allow_null=True)
    intervals_at_cap = serializers.IntegerField(allow_null=True, help_text="That would take it over the threshold")


class PriceReviewSerializer(serializers.ModelSerializer[PriceReview]):
    interval_end = serializers.DateTimeField(source="run.interval_end_at")
    outcome = serializers.CharField(help_text="pending, accepted, lapsed or replaced")

    class Meta:
        model = PriceReview
        exclude = ["id", "run"]


class MarketSuspensionSerializer(serializers.ModelSerializer[MarketSuspension]):
    period = PricePeriodSerializer()
    ground = serializers.CharField(help_text="black_system, jurisdiction or inoperable")
    investigate_by_date = serializers.DateField(allow_null=True)

    class Meta:
        model = MarketSuspension
        fields = [
            *("id", "period", "ground", "declared_at", "investigate_by_date"),
            *("reported_at", "cause", "effect", "adequacy"),
        ]


class SuspensionEffectSerializer(serializers.Serializer):
    region = serializers.CharField()
    intervals = serializers.IntegerField()
    mean_before = serializers.FloatField()
    mean_after = serializers.FloatField()


class PricingScheduleSerializer(serializers.ModelSerializer[PricingSchedule]):
    class Meta:
        model = PricingSchedule
        exclude = ["tables"]


class PricingScheduleRowSerializer(serializers.Serializer):
    region = serializers.CharField()
    day_type = serializers.CharField(help_text="weekday or weekend")
    starts = serializers.CharField(help_text="The start of the half hour, in market time")
    prices = serializers.DictField(child=serializers.FloatField())


class IndexationSerializer(serializers.ModelSerializer[Indexation]):
    class Meta:
        model = Indexation
        exclude = ["id"]


class PriceActNoticeSerializer(serializers.Serializer):
    title = serializers.CharField()
    body = serializers.CharField()
    link = serializers.CharField()


class PriceActResultSerializer(serializers.Serializer):
    preview = serializers.BooleanField()
    notices = PriceActNoticeSerializer(many=True)


def request_serializer(form: type[forms.Form]) -> type[serializers.Serializer]:
    """A form's fields for the API, so that the page and the endpoint ask for the same things."""
    fields = {name: _api_field(field) for name, field in form.base_fields.items()}
    fields["preview"] = serializers.BooleanField(default=False, help_text="Show the notices, and change nothing")
    return type(f"PriceAct{form.__name__.removesuffix('Form')}Serializer", (serializers.Serializer,), fields)


def _api_field(field: forms.Field) -> "serializers.Field[Any, Any, Any, Any]":
    help_text = f"{field.label}. {field.help_text}".strip()
    options: dict[str, Any] = {"required": field.required, "allow_null": not field.required, "help_text": help_text}
    match field:
        case forms.BooleanField():
            return serializers.BooleanField(default=bool(field.initial), help_text=help_text)
        case MarketTimeField():
            return InstantField(**options)
        case forms.DecimalField():
            return serializers.DecimalField(
                field.max_digits, field.decimal_places, validators=field.validators, **options
            )
        case forms.FloatField():
            return NumberField(**options)
        case forms.IntegerField():
            return serializers.IntegerField(validators=field.validators, **options)
    return serializers.CharField(max_length=getattr(field, "max_length", LONGEST_CHOICE), **options)
