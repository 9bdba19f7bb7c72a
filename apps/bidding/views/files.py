"""Uploading and downloading bids. A file is checked and shown first; the page then holds it, signed, for sending."""

from typing import Any

import msgspec
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.bidding import selectors, services
from apps.bidding.api.files import FILES_PER_MINUTE
from apps.bidding.forms import DOWNLOAD_FORMS, UploadForm
from apps.bidding.models import Method
from apps.bidding.rules.bids import Explanation
from apps.bidding.rules.formats import files
from apps.bidding.rules.lodgements import Lodgement
from apps.core import clock, market_time, rates
from apps.core.access import allow, user_of
from apps.core.errors import Invalid, Refused
from apps.registration import selectors as registration
from apps.registration.policies import members

CHECK_LASTS_SECONDS = 3600


@allow(members)
def upload(request: HttpRequest) -> HttpResponse:
    if "checked" in request.POST:
        return _send(request)
    user, now = user_of(request), clock.now()
    traded_for = registration.trading_participant_ids(user)
    form = UploadForm(traded_for, *((request.POST, request.FILES) if request.method == "POST" else ()))
    context = {
        "form": form,
        "may_bid": bool(traded_for),
        "duids": list(registration.units_at(now, participants=registration.visible_participant_ids(user))),
        "open_date": market_time.first_open_trading_date(now),
        "download_forms": DOWNLOAD_FORMS,
    }
    if form.is_valid():
        context |= _check(request, form.cleaned_data)
    return render(request, "bidding/upload.html", context)


def _check(request: HttpRequest, given: dict[str, Any]) -> dict[str, Any]:
    rates.count(request, "files", FILES_PER_MINUTE)
    sender, file = _sender(request, given["participant"]), given["file"]
    lodgement = files.read(file.name, file, selectors.known_units(), sender.at, given["date_order"])
    lodgement = lodgement.with_each(is_default=given["is_default"])
    if given["reason"]:
        lodgement = lodgement.with_each(explanation=Explanation(given["reason"], given["event_at"]))
    try:
        judged = services.preview(sender, lodgement)
    except Invalid as invalid:
        return {"filename": file.name, "errors": invalid.problems}
    held = [sender.participant_id, msgspec.to_builtins(lodgement)]
    return {
        "filename": file.name,
        "judged": judged,
        "warnings": [warning for bid in judged for warning in bid.warnings],
        "checked": signing.dumps(held, salt=_salt(request), compress=True),
    }


def _send(request: HttpRequest) -> HttpResponse:
    try:
        participant_id, held = signing.loads(request.POST["checked"], salt=_salt(request), max_age=CHECK_LASTS_SECONDS)
    except signing.BadSignature:
        raise Refused("That check is out of date. Upload the file again.") from None
    try:
        submission = services.receive(_sender(request, participant_id), msgspec.convert(held, Lodgement))
    except services.Rejected as rejected:
        submission = rejected.submission
    return redirect("submission", submission.pk)


def _sender(request: HttpRequest, named_participant: str) -> services.Sender:
    user = user_of(request)
    return services.Sender(registration.participant_traded_for(user, named_participant), Method.WEB, clock.now(), user)


def _salt(request: HttpRequest) -> str:
    return f"bid-upload-{request.user.pk}"
