"""Sending meter files, and what became of each."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core.access import allow, user_of
from apps.core.pages import page_of, refusal_on
from apps.metering import uploads
from apps.metering.forms import MeterFileForm
from apps.metering.models import Delivery
from apps.metering.selectors import access
from apps.registration.policies import members_and_operators


def upload_form(request: HttpRequest) -> tuple[MeterFileForm, Delivery | None]:
    """The form and, if a good file was posted, its delivery."""
    if request.method != "POST":
        return MeterFileForm(), None
    form = MeterFileForm(request.POST, request.FILES)
    if form.is_valid():
        with refusal_on(form):
            received = uploads.deliver(request, form.cleaned_data["file"])
            messages.add_message(request, messages.INFO if received.is_repeat else messages.SUCCESS, received.outcome)
            return form, received
    return form, None


@allow(members_and_operators)
def deliveries(request: HttpRequest) -> HttpResponse:
    form, received = upload_form(request)
    if received:
        return redirect("meter-deliveries") if received.is_repeat else redirect("meter-delivery", received.pk)
    user = user_of(request)
    context = {
        "form": form if access.may_deliver(user) else None,
        "page": page_of(request, access.deliveries_seen_by(user)),
        "most_megabytes": settings.MAX_REQUEST_BYTES // 2**20,
    }
    return render(request, "metering/deliveries.html", context)


@allow(members_and_operators)
def delivery(request: HttpRequest, delivery_id: int) -> HttpResponse:
    found = get_object_or_404(access.deliveries_seen_by(user_of(request)), pk=delivery_id)
    days = found.days.defer("packed_counts").order_by("id")
    return render(request, "metering/delivery.html", {"delivery": found, "page": page_of(request, days)})
