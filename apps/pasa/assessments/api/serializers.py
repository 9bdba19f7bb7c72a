from typing import Any

from rest_framework import serializers

from apps.core.api.fields import DayField, EnumField, NumberField
from apps.pasa.assessments.models import Assessment
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.adequacy.tables import WITH_ALLOWANCE, with_allowance


def whole(meaning: str) -> serializers.IntegerField:
    return serializers.IntegerField(help_text=meaning)


class RegionRowSerializer(serializers.Serializer):
    term: Term

    trading_date = serializers.DateField()
    region = serializers.CharField()
    demand_poe10_mw = whole("With a 10% probability of exceedance, allowing for scheduled loads")
    demand_poe50_mw = whole("The most probable, allowing for scheduled loads")
    scheduled_load_mw = whole("The allowance for scheduled loads")
    non_scheduled_mw = whole("The allowance for non-scheduled generation, which other columns leave out")
    demand_response_mw = whole("Demand side participation, counted towards reserve")
    energy_mwh = whole("The most probable energy of the trading day or, in the medium term, of the week")
    energy_with_non_scheduled_mwh = whole("The same, with non-scheduled generation")
    available_mw = whole("The availability of scheduled units, and the forecasts of semi-scheduled ones")
    pasa_available_mw = whole("PASA availability. In the medium term, of scheduled units alone")
    intermittent_mw = whole("The forecasts of semi-scheduled units")
    continuous_mw = whole("Capacity that can run continuously. In the short term, after network constraints")
    energy_limited_mw = whole("Capacity that cannot, for lack of energy. In the short term, after network constraints")
    energy_limited_placed_mw = whole("How much of that the optimisation placed in this period")
    reserve_mw = whole("The further demand that could be met, with imports. Negative if load would be shed")
    one_loss_mw = whole("The largest credible loss of supply: the LOR2 level")
    two_losses_mw = whole("The two largest: the LOR1 level, and the reserve requirement")
    level = whole("0 if reserve is enough; 1 below two losses; 2 below one; 3 below zero")
    condition = serializers.CharField(help_text="The level's name")

    def get_fields(self) -> dict[str, Any]:
        sums = {with_allowance(name): whole(f"{name} plus non_scheduled_mw") for name in WITH_ALLOWANCE[self.term]}
        fields = super().get_fields()
        first = {"period_end": fields["period_end"]} if "period_end" in fields else {}
        return first | fields | sums


class ShortTermSerializer(RegionRowSerializer):
    term = Term.SHORT

    period_end = serializers.DateTimeField()
    demand_poe90_mw = whole("With a 90% probability of exceedance, allowing for scheduled loads")
    demand_and_reserve_mw = whole("The most probable demand plus the reserve requirement")


class MediumTermSerializer(RegionRowSerializer):
    term = Term.MEDIUM

    peak_at = serializers.DateTimeField(help_text="The end of the half hour of the most probable peak")


class TransferSerializer(serializers.Serializer):
    period_end = serializers.DateTimeField(required=False, help_text="In the short term")
    trading_date = serializers.DateField()
    interconnector = serializers.CharField()
    forward_limit_mw = whole("The most that could flow in the positive direction")
    forward_lost_to_outages_mw = whole("How much more could without this interconnector's outages")
    reverse_limit_mw = whole("The most that could flow the other way")
    reverse_lost_to_outages_mw = whole("How much more could without this interconnector's outages")


class BindingSerializer(serializers.Serializer):
    constraint = serializers.CharField()
    description = serializers.CharField()
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    regions = serializers.ListField(child=serializers.CharField(), help_text="Those whose reserve it limits")
    violation_mw = whole("Above zero, a projected violation of power system security")


class StandardFailureSerializer(serializers.Serializer):
    region = serializers.CharField()
    financial_year = serializers.CharField()
    unserved_mwh = serializers.FloatField()
    unserved_percent = serializers.FloatField()
    standard_percent = serializers.FloatField()


class PeriodsQuery(serializers.Serializer):
    since = DayField(required=False, help_text="The first trading day")
    until = DayField(required=False, help_text="The last trading day")
    with_predispatch = serializers.BooleanField(default=False, help_text="Start now, not where pre-dispatch ends")


class RegionRowsQuery(PeriodsQuery):
    region = serializers.CharField(required=False)


class TransfersQuery(PeriodsQuery):
    interconnector = serializers.CharField(required=False)


class PublishedAssessmentSerializer(serializers.ModelSerializer):
    class Meta:
        model = Assessment
        fields = ["id", "term", "run_at", "published_at", "worst_level"]


class AssessmentSerializer(serializers.ModelSerializer):
    state = serializers.CharField(help_text="queued, failed, ready (for review) or published")
    requested_by = serializers.CharField(source="requested_by.username", allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Assessment
        fields = [*PublishedAssessmentSerializer.Meta.fields, "state", "requested_by", "seconds", "error", "warnings"]


class PasaTermSerializer(serializers.Serializer):
    term = EnumField(Term)


class PasaReviewSerializer(PasaTermSerializer):
    is_reviewed = serializers.BooleanField(help_text="Whether the timetable's runs wait for an operator")


class ReserveDifferenceSerializer(serializers.Serializer):
    trading_date = serializers.DateField(source="now.trading_date")
    region = serializers.CharField(source="now.region")
    reserve_before_mw = serializers.IntegerField(source="before.reserve_mw")
    reserve_mw = serializers.IntegerField(source="now.reserve_mw")
    demand_change_mw = serializers.IntegerField()
    level_before = serializers.IntegerField(source="before.level")
    level = serializers.IntegerField(source="now.level")


class UnitOutageSerializer(serializers.Serializer):
    duid = serializers.CharField(max_length=100)
    first_date = DayField()
    last_date = DayField()
    remaining_mw = NumberField(min_value=0, default=0, help_text="What the unit could still give")


class OutageEffectSerializer(serializers.Serializer):
    trading_date = serializers.DateField()
    region = serializers.CharField()
    reserve_before_mw = serializers.IntegerField()
    reserve_after_mw = serializers.IntegerField()
    level_before = serializers.IntegerField()
    level_after = serializers.IntegerField()
    assessment = serializers.CharField(source="term", help_text="short-term or medium-term")
