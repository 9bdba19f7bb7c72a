from datetime import date
from typing import Any

import django_filters
from django import forms

from apps.settlements.billing.models import Statement
from apps.settlements.disputes import selectors
from apps.settlements.disputes.models import Dispute, DisputeStatus
from apps.settlements.disputes.services import LONGEST_TEXT


def text_field(label: str, rows: int = 3) -> forms.CharField:
    return forms.CharField(label=label, max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": rows}))


class NoticeForm(forms.Form):
    week_start_date = forms.TypedChoiceField()
    amount = forms.DecimalField(
        label="Amount in dispute, $ (if known)", max_digits=14, decimal_places=2, required=False
    )
    text = text_field("What is wrong, and what it should be", rows=6)

    def __init__(self, data: Any, statement: Statement) -> None:
        super().__init__(data)
        own = statement.run.week_start_date
        choices = [
            (
                week.isoformat(),
                "This week's amounts or data" if week == own else f"The adjustment of the week of {week}",
            )
            for week in selectors.limits(statement)
        ]
        self.fields["week_start_date"] = forms.TypedChoiceField(
            label="About", choices=choices, coerce=date.fromisoformat
        )


class ReplyForm(forms.Form):
    text = text_field("Your reply, or your reasons")


class JoinForm(forms.Form):
    participant = forms.CharField(label="Participant's id", max_length=20)
    text = forms.CharField(label="How it may be affected", max_length=LONGEST_TEXT)


class DisputeFilters(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(choices=DisputeStatus.choices, empty_label="Any")
    disputant = django_filters.CharFilter("statement__participant__id", "iexact", label="Raised by", max_length=20)

    class Meta:
        model = Dispute
        fields = ["status", "disputant"]
