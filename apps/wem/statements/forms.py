import django_filters
from django import forms
from django.db.models import QuerySet

from apps.core.api.filters import DayFilter
from apps.registration.models import Participant
from apps.wem.facilities.doors.times import DayFormField
from apps.wem.statements.models import CYCLES, LONGEST_REASON, LONGEST_REFERENCE, Statement

LARGEST_ID = 2**63 - 1
YES_OR_NO = forms.Select(choices=[("", "Either"), ("true", "Yes"), ("false", "No")])


class StatementFilters(django_filters.FilterSet):
    participant = django_filters.CharFilter("participant_id", label="Participant")
    cycle = django_filters.ChoiceFilter("run__cycle", choices=CYCLES, label="Kind", empty_label="Both")
    trading_date = DayFilter(method="covering", label="Covering")
    outstanding = django_filters.BooleanFilter(method="unpaid", label="Awaiting payment", widget=YES_OR_NO)
    run = django_filters.NumberFilter(
        "run_id", min_value=1, max_value=LARGEST_ID, decimal_places=0, widget=forms.HiddenInput
    )

    def covering(self, rows: QuerySet[Statement], name: str, day: object) -> QuerySet[Statement]:
        return rows.filter(run__since_date__lte=day, run__until_date__gte=day)

    def unpaid(self, rows: QuerySet[Statement], name: str, wanted: bool) -> QuerySet[Statement]:
        waiting = Statement.objects.filter(payment=None).exclude(payable=0)
        return rows.filter(pk__in=waiting) if wanted else rows.exclude(pk__in=waiting)


class IssueForm(forms.Form):
    reviewed = forms.CharField(max_length=64, widget=forms.HiddenInput)
    reason = forms.CharField(
        label="Reason for the adjustment, which every participant sees",
        max_length=LONGEST_REASON,
        required=False,
        widget=forms.TextInput(attrs={"size": 70}),
    )


class PaymentForm(forms.Form):
    reference = forms.CharField(label="Bank reference", max_length=LONGEST_REFERENCE)


class ContractForm(forms.Form):
    participant = forms.ModelChoiceField(Participant.objects.all())
    mw = forms.DecimalField(label="MW", max_digits=8, decimal_places=3)
    monthly_dollars = forms.DecimalField(label="Dollars a month", max_digits=12, decimal_places=2)
    first_day = DayFormField(label="First trading day")
    last_day = DayFormField(label="Last trading day")
