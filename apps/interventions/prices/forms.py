"""What each act asks for. The fields are named as its service's parameters."""

from decimal import Decimal
from typing import Any

from django import forms

from apps.core.forms import MarketTimeField
from apps.dispatch.pricing.services.reviews import LONGEST_REPORT
from apps.interventions.prices.models import SuspensionGround
from apps.interventions.prices.services.regions import LONGEST_REASON
from apps.interventions.rules.prices import indexation
from apps.network import selectors as network


def _text(label: str, longest: int = LONGEST_REASON) -> forms.CharField:
    rows = 2 if longest == LONGEST_REASON else 4
    return forms.CharField(label=label, max_length=longest, widget=forms.Textarea(attrs={"rows": rows}))


def _figure(label: str, help_text: str, *, required: bool = False) -> forms.DecimalField:
    return forms.DecimalField(
        label=label, help_text=help_text, required=required, min_value=Decimal(1), max_digits=9, decimal_places=2
    )


def _regions() -> list[tuple[Any, str]]:
    return [("", "Choose…"), *((region, region) for region in network.region_ids())]


class RegionForm(forms.Form):
    region = forms.ChoiceField(label="Region", choices=_regions)


class ShedForm(RegionForm):
    mw = forms.FloatField(label="Load to shed, MW", help_text="On top of any that is shed already.")
    reason = _text("Why supply cannot meet it")


class RestoreForm(RegionForm):
    mw = forms.FloatField(label="Load to restore, MW", required=False, help_text="Leave it out to restore all.")


class SuspendForm(RegionForm):
    ground = forms.ChoiceField(
        label="Ground",
        choices=SuspensionGround.choices,
        help_text="Prices at the cap or floor, a direction or an intervention are not grounds (NER 3.14.3(b)).",
    )
    reason = _text("What has happened")
    use_schedule = forms.BooleanField(
        label="Dispatch pricing is not practicable: use the pricing schedule", required=False, initial=True
    )


class PricingForm(RegionForm):
    use_schedule = forms.BooleanField(
        label="Use the pricing schedule", required=False, help_text="Otherwise dispatch sets the prices."
    )
    jurisdiction_agreed = forms.BooleanField(
        label="The jurisdiction agrees to dispatch pricing",
        required=False,
        help_text="Needed only if it directed the suspension.",
    )


class ResumeForm(RegionForm):
    resume_at = MarketTimeField(label="Resume at", required=False, help_text="Leave it out for the next interval.")


class SuspensionReportForm(forms.Form):
    suspension_id = forms.IntegerField(label="Suspension number", min_value=1, max_value=2**31 - 1)
    cause = _text("Why the market was suspended", LONGEST_REPORT)
    effect = _text("The effect on the spot market", LONGEST_REPORT)
    adequacy = _text("Whether facilities, services and the actions taken were adequate", LONGEST_REPORT)


class IntervalForm(forms.Form):
    interval_end = MarketTimeField(label="Interval ending")


class FlagForm(IntervalForm):
    reason = _text("Why an input is likely to be incorrect")


class AcceptForm(IntervalForm):
    reason = _text("Why the inputs were sound")


class ReviewReportForm(IntervalForm):
    findings = _text("The reasons for the determination", LONGEST_REPORT)
    was_correct = forms.BooleanField(label="The determination was correct", required=False, initial=True)
    prevention = _text("What will be done to prevent another", LONGEST_REPORT)


class IndexationForm(forms.Form):
    index_sum = _figure(
        "Index, last calendar year", "The sum of its four quarterly consumer price indexes.", required=True
    )
    base_index_sum = _figure("Index, base year", f"Leave it out for 2010's {indexation.BASE_INDEX_SUM}.")
    base_cap = _figure("Base price cap, $/MWh", f"Leave it out for the rule's {indexation.BASE_CAP:,}.")
    base_threshold = _figure("Base threshold, $", "Leave it out for the rule's 1,125,000 (187,500 before 2021).")
