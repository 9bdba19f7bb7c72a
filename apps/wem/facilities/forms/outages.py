from django import forms

from apps.wem.facilities.doors import WemTimeField
from apps.wem.facilities.forms import fields
from apps.wem.rules.standing import OutageKind


class OutageForm(forms.Form):
    facility = forms.ChoiceField(label="Facility")
    kind = fields.choice_of("Kind", OutageKind)
    start_at = WemTimeField(label="Start (WEM time)")
    end_at = WemTimeField(label="End (WEM time)")
    mw = fields.quantity("Capacity out, MW")
    reason = fields.reason()


class DecisionForm(forms.Form):
    approve = forms.TypedChoiceField(
        label="Decision", choices=[("yes", "Approve"), ("no", "Refuse")], coerce=lambda answer: answer == "yes"
    )
    refund_payable = forms.BooleanField(label="Capacity refunds are payable", required=False)
    reason = fields.reason("Reason, if refused", required=False)


class EndForm(forms.Form):
    end_at = WemTimeField(label="End (WEM time)")
    reason = fields.reason(required=False)


class WithdrawalForm(forms.Form):
    reason = fields.reason(required=False)


class CorrectionForm(forms.Form):
    kind = fields.choice_of("Kind", OutageKind)
    mw = fields.quantity("Capacity out, MW")
    refund_payable = forms.BooleanField(label="Capacity refunds are payable", required=False)
    reason = fields.reason()
