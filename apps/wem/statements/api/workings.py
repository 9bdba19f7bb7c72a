"""The rows behind a statement. Their numbers are given to six places."""

from typing import Any

from rest_framework import serializers

from apps.wem.facilities.doors.times import WemInstantField
from apps.wem.rules.statements.kinds import Kind


def figure(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=None, decimal_places=6, **options)


def if_any(**options: Any) -> serializers.DecimalField:
    """Null where it does not apply, so that every row of a CSV has the same columns."""
    return figure(allow_null=True, **options)


class WemPlaceSerializer(serializers.Serializer):
    trading_date = serializers.DateField()
    number = serializers.IntegerField()
    interval_start_at = WemInstantField()


class WemSettledIntervalSerializer(WemPlaceSerializer):
    """With a field of dollars, before GST, for each kind of line that such a statement can have."""

    price = if_any(help_text="The STEM's on a STEM statement, and otherwise the balancing price")
    bilateral_mwh = figure()
    stem_mwh = figure()
    net_contract_mwh = figure()
    metered_mwh = figure(required=False)
    balancing_mwh = figure(required=False, help_text="The Metered Balancing Quantity")
    shortfall_mw = figure(required=False, help_text="The Net STEM Shortfall")
    total = figure()

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {kind.value: figure(required=False, help_text=kind.label) for kind in Kind}


class WemCompensatedSerializer(serializers.Serializer):
    mwh = figure()
    price = figure()


class WemSettledFacilitySerializer(WemPlaceSerializer):
    facility = serializers.CharField()
    from_scada = serializers.BooleanField(allow_null=True, help_text="True where there was no meter data")
    sent_out_mwh = figure()
    schedule_mwh = if_any(help_text="The Metered Schedule, at the reference node")
    loss_factor = if_any()
    start_mw = if_any()
    max_tes_mwh = if_any()
    min_tes_mwh = if_any()
    tolerance_mwh = if_any()
    upwards_mwh = if_any()
    downwards_mwh = if_any()
    non_qualifying_on_mwh = if_any()
    non_qualifying_off_mwh = if_any()
    on = WemCompensatedSerializer(many=True, allow_null=True)
    off = WemCompensatedSerializer(many=True, allow_null=True)
    on_dollars = if_any()
    off_dollars = if_any()
