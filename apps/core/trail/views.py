"""The operator's page for checking the trail."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from rest_framework.request import Request

from apps.core import rates
from apps.core.access import allow, operators
from apps.core.pages import refusal_on
from apps.core.trail import checking, selectors

NEWEST_CHECKED = 50_000
CHECKS_PER_MINUTE = 6
LONGEST_HEAD = 100
SEALS_SHOWN = 10


class NotedHeadForm(forms.Form):
    head = forms.CharField(
        label="A head noted earlier",
        required=False,
        max_length=LONGEST_HEAD,
        widget=forms.TextInput(attrs={"size": 72}),
        help_text="From the log or your own notes. Without one, a trail whose end has been cut off looks sound.",
    )


def check_for(request: HttpRequest | Request, noted_head: str) -> checking.Finding:
    """As much as can be checked while someone waits. `verify` checks it all."""
    rates.count(request, "checks", CHECKS_PER_MINUTE)
    return checking.check(noted_head, NEWEST_CHECKED)


@allow(operators)
def check_page(request: HttpRequest) -> HttpResponse:
    form, finding = NotedHeadForm(request.POST if request.method == "POST" else None), None
    if form.is_valid():
        with refusal_on(form):
            finding = check_for(request, form.cleaned_data["head"])
    context = {"form": form, "finding": finding, "seals": selectors.seals()[:SEALS_SHOWN]}
    return render(request, "trail/check.html", context)
