"""Submissions, each with its acknowledgement or its errors, and the records of late rebids."""

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.bidding import selectors, services
from apps.bidding.filters import LateRebidFilters, SubmissionFilters
from apps.bidding.forms import RecordForm
from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.pages import page_of, refusal_on
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators


@allow(members_and_operators)
def submissions(request: HttpRequest) -> HttpResponse:
    filters = SubmissionFilters(request.GET, selectors.submissions_visible_to(user_of(request)))
    page = page_of(request, filters.qs.annotate(bid_count=Count("bids")))
    return render(request, "bidding/submissions.html", {"filters": filters.form, "page": page})


@allow(members_and_operators)
def submission(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(selectors.submissions_visible_to(user_of(request)), pk=pk)
    page = page_of(request, found.bids.select_related("series").defer("ranges").order_by("id"))
    return render(request, "bidding/submission.html", {"submission": found, "page": page})


@allow(members_and_operators)
def late_rebids(request: HttpRequest) -> HttpResponse:
    filters = LateRebidFilters(request.GET, selectors.late_rebids_visible_to(user_of(request)))
    return render(request, "bidding/late_rebids.html", {"filters": filters.form, "page": page_of(request, filters.qs)})


@allow(members_and_operators)
def late_rebid(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    bid = get_object_or_404(selectors.late_rebids_visible_to(user), pk=pk)
    form = RecordForm(request.POST or None, initial={"aware_at": bid.aware_at, "decision_at": bid.decision_at})
    if form.is_valid():
        with refusal_on(form):
            services.add_to_record(bid, **form.cleaned_data, at=clock.now(), by=user)
            messages.success(request, "Added to the record.")
            return redirect("late-rebid", pk)
    context = {
        "bid": bid,
        "records": bid.records.select_related("recorded_by").order_by("id"),
        "form": form,
        "may_record": bid.submission.participant_id in registration.trading_participant_ids(user),
    }
    return render(request, "bidding/late_rebid.html", context)
