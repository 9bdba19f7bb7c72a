"""Notices of self-commitment and self-decommitment."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.bidding import selectors, services
from apps.bidding.filters import NoticeFilters
from apps.bidding.forms import NoticeForm
from apps.bidding.rules.commitments import may_self_commit
from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.registration import selectors as registration
from apps.registration.policies import members, members_and_operators


@allow(members_and_operators)
def commitments(request: HttpRequest) -> HttpResponse:
    user, now = user_of(request), clock.now()
    units = registration.units_at(now, participants=registration.trading_participant_ids(user))
    duids = [duid for duid, unit in units.items() if may_self_commit(unit)]
    notices = selectors.notices_visible_to(user)
    form = NoticeForm(duids, request.POST or None)
    if request.GET.get("change", "").isdecimal() and not form.is_bound:
        old = get_object_or_404(notices, pk=request.GET["change"][:18], unit__in=duids)
        form.initial = {
            "duid": old.unit_id,
            "intention": old.intention,
            "planned_at": old.planned_at,
            "replaces": old.pk,
        }
    if form.is_valid():
        with refusal_on(form):
            notice = services.give_notice(**form.cleaned_data, at=now, by=user)
            messages.success(request, f"Notice given. Rebid {notice.unit_id}'s availability to match it.")
            return redirect("commitments")
    filters = NoticeFilters(request.GET, notices)
    context = {"form": form, "duids": duids, "filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "bidding/commitments.html", context)


@allow(members)
@require_POST
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    notice = get_object_or_404(selectors.notices_visible_to(user), pk=pk)
    with refusal_as_message(request):
        services.withdraw_notice(notice, at=clock.now(), by=user)
        messages.success(request, "Notice withdrawn.")
    return redirect("commitments")
