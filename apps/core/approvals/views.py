from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.acts import count_act
from apps.core.approvals import doors, selectors, services
from apps.core.approvals.filters import RequestFilters
from apps.core.approvals.models import Kind
from apps.core.errors import Refused
from apps.core.pages import page_of, refusal_as_message


class RejectionForm(forms.Form):
    reason = forms.CharField(label="Why it should not be done", max_length=services.LONGEST_REASON)


@allow(operators)
def request_list(request: HttpRequest) -> HttpResponse:
    filters = RequestFilters(request.GET, selectors.requests())
    context = {"switches": selectors.switches(), "filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "approvals/requests.html", context)


@allow(operators)
@require_POST
@doors.page
def switch(request: HttpRequest) -> HttpResponse:
    count_act(request)
    kind, position = request.POST.get("kind", ""), request.POST.get("position")
    with refusal_as_message(request):
        if kind not in Kind.values or position not in ("on", "off"):
            raise Refused("Choose a kind of act, and on or off.")
        turn = services.switch_on if position == "on" else services.switch_off
        turn(Kind(kind), at=clock.now(), by=user_of(request))
    return redirect("approvals")


@allow(operators)
def request_page(request: HttpRequest, request_id: int) -> HttpResponse:
    asked, decision = get_object_or_404(selectors.requests(), pk=request_id), request.POST.get("decision", "")
    form = RejectionForm(request.POST if decision == "reject" else None)
    if request.method == "POST" and (form.is_valid() or not form.is_bound):
        count_act(request)
        with refusal_as_message(request):
            messages.success(request, _decide(request, asked.pk, decision))
        return redirect(asked)
    return render(request, "approvals/request.html", {"asked": asked, "form": form})


def _decide(request: HttpRequest, request_id: int, decision: str) -> str:
    at, user = clock.now(), user_of(request)
    match decision:
        case "approve":
            is_waiting = services.approve(request_id, at=at, by=user).is_pending
            return "It now waits for a second operator." if is_waiting else "It is approved, and done."
        case "reject":
            services.reject(request_id, request.POST["reason"], at=at, by=user)
            return "It is rejected."
        case "withdraw":
            services.withdraw(request_id, at=at, by=user)
            return "It is withdrawn."
    raise Refused("Choose to approve, reject or withdraw it.")
