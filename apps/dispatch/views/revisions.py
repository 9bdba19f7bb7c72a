"""The operator's page for replacing an interval's prices (NER 3.9.2B)."""

from datetime import datetime

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.approvals import doors
from apps.core.pages import refusal_on
from apps.dispatch.selectors import runs
from apps.dispatch.services import revisions


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label="Which input was wrong",
        max_length=revisions.LONGEST_REASON,
        widget=forms.Textarea(attrs={"rows": 2, "cols": 80}),
        help_text="This is published with the new prices.",
    )


@allow(operators)
@doors.page
def replace_prices(request: HttpRequest, interval_end: datetime) -> HttpResponse:
    run, now = get_object_or_404(runs.runs_with_prices(), interval_end_at=interval_end), clock.now()
    form = ReasonForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            revisions.replace_prices(run, form.cleaned_data["reason"], at=now, by=user_of(request))
            messages.success(request, "The prices are replaced, and the market has been told.")
            return redirect("run", interval_end)
    changes = revisions.effect_of_replacing(run, at=now)
    context = {"run": run, "form": form, "changes": changes, "deadline": run.ran_at + revisions.TIME_TO_REPLACE}
    return render(request, "dispatch/replace_prices.html", context)
