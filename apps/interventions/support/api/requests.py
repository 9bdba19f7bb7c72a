"""What each act takes, named for its service's arguments. The pages' forms are made from these too."""

from decimal import Decimal

from rest_framework import serializers

from apps.core.api.fields import DayField, InstantField, ListField, NumberField
from apps.core.market_time import EARLIEST_YEAR, LATEST_YEAR
from apps.interventions.rules.support.tendering import HOURS_PER_YEAR
from apps.interventions.support.services.common import LONGEST_NAME, LONGEST_TEXT
from apps.interventions.support.services.programmes import MOST_STAGES

MOST_QUANTITY = 10_000
MOST_ID = 2**31 - 1
MOST_ACCEPTED = 100
SOON = "Leave blank for as soon as can be"


def prose(label: str) -> serializers.CharField:
    return serializers.CharField(label=label, max_length=LONGEST_TEXT)


def name(label: str, hint: str = "", *, required: bool = True) -> serializers.CharField:
    return serializers.CharField(label=label, help_text=hint or None, max_length=LONGEST_NAME, required=required)


def whole(label: str, least: int, most: int, *, required: bool = True) -> serializers.IntegerField:
    return serializers.IntegerField(label=label, min_value=least, max_value=most, required=required)


def price(label: str) -> serializers.DecimalField:
    return serializers.DecimalField(label=label, max_digits=10, decimal_places=2, min_value=Decimal(0))


def factors_field() -> serializers.DictField:
    factor = serializers.DecimalField(max_digits=5, decimal_places=4)
    return serializers.DictField(child=factor, default=dict, help_text="Regional benefit factors, 0 to 1, by region")


class SupportActSerializer(serializers.Serializer):
    preview = serializers.BooleanField(default=False, help_text="Gives the effect, and does nothing")


class SupportReasonSerializer(SupportActSerializer):
    reason = prose("Reason")


class NewSupportNeedSerializer(SupportActSerializer):
    kind = name("Kind", "network_support or system_restart")
    service = name("Service", "Such as voltage control")
    region = name("Region")
    location = name("Location", "For system restart, the sub-network")
    quantity = whole("Quantity", 1, MOST_QUANTITY)
    measure = serializers.CharField(label="Measured in", help_text="Such as MW, MVAr or sources", max_length=10)
    start_at = InstantField(label="Term starts")
    end_at = InstantField(label="Term ends")
    expected_hours = whole("Hours of use a year", 0, HOURS_PER_YEAR, required=False)
    expected_uses = whole("Uses a year", 0, MOST_QUANTITY, required=False)
    expected_tests = whole("Tests a year (1 if blank)", 0, MOST_QUANTITY, required=False)
    reason = prose("Why the gap remains, which is published")


class SupportNoteSerializer(SupportActSerializer):
    participant = name("Participant", required=False)
    note = prose("What you wish to tell the operator")


class SupportInvitationSerializer(SupportActSerializer):
    closes_at = InstantField(label="Tenders close")


class SupportPricesSerializer(SupportActSerializer):
    availability = price("Availability, $ an hour")
    enabling = price("Enabling, $ an hour instructed")
    usage = price("Usage, $ an instruction")
    testing = price("Testing, $ a test passed")


class NewSupportTenderSerializer(SupportPricesSerializer):
    participant = name("Participant", required=False)
    facility = name("Facility")
    quantity = whole("Quantity", 1, MOST_QUANTITY)
    duid = name("Unit, if any", required=False)
    run_mw = whole("MW that it must generate, if any", 0, MOST_QUANTITY, required=False)


class NewSupportTermsSerializer(SupportPricesSerializer):
    note = prose("Why these terms are reasonable")


class SupportAcceptanceSerializer(SupportActSerializer):
    terms_id = whole("Terms", 1, MOST_ID)


class SupportAwardSerializer(SupportActSerializer):
    tender_ids = ListField(label="Tenders to accept", child=whole("Tender", 1, MOST_ID), max_length=MOST_ACCEPTED)
    factors = factors_field()
    outcome = prose("The outcome, and the reason for any shortfall, which are published")


class NewBenefitFactorsSerializer(SupportActSerializer):
    from_date = DayField(label="From")
    factors = factors_field()


class NewSupportInstructionSerializer(SupportActSerializer):
    start_at = InstantField(label="From", required=False, help_text=SOON)
    end_at = InstantField(label="To")
    reason = prose("Reason")


class SupportStandDownSerializer(SupportActSerializer):
    instruction_id = whole("Instruction", 1, MOST_ID)


class NewSupportUnavailabilitySerializer(NewSupportInstructionSerializer):
    end_at = InstantField(label="To", required=False, help_text="Leave blank for until restored")


class SupportTestRequestSerializer(SupportActSerializer):
    due_at = InstantField(label="To be held by")


class SupportTestResultSerializer(SupportActSerializer):
    passed = serializers.BooleanField(label="It passed")
    note = prose("What was seen")


class SupportTerminationSerializer(SupportReasonSerializer):
    end_at = InstantField(label="Ends", required=False, help_text=SOON)


class NewSupportReportSerializer(SupportActSerializer):
    year = whole("Year from 1 July of", EARLIEST_YEAR, LATEST_YEAR)


class PlannedStageSerializer(serializers.Serializer):
    start_at = InstantField()
    end_at = InstantField()
    flow_mw = NumberField(help_text="Positive from the interconnector's first region")


class NewNetworkTestSerializer(SupportActSerializer):
    participant = name("Proponent", "Left out for the operator's own test", required=False)
    interconnector = name("Interconnector")
    purpose = prose("Purpose, and any facilitation services, which are published")
    stages = ListField(child=PlannedStageSerializer(), max_length=MOST_STAGES)


class NetworkTestAmendmentSerializer(SupportReasonSerializer):
    stages = ListField(child=PlannedStageSerializer(), max_length=MOST_STAGES)
