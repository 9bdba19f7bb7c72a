"""Participants' pages for medium-term offers."""

from datetime import datetime
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock, market_time, rates
from apps.core.access import allow, user_of
from apps.core.errors import Refused
from apps.core.pages import page_of, refusal_on
from apps.pasa.offers import selectors, services
from apps.pasa.offers.forms import OFFERS_PER_MINUTE, RangeForm, UnitFilters, UploadForm
from apps.pasa.rules.reliability import calendars, offer_files
from apps.pasa.rules.reliability.entries import Entry, entries_of
from apps.pasa.rules.reliability.offers import DAY, sunday_of
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators


@allow(members_and_operators)
def offer_list(request: HttpRequest) -> HttpResponse:
    now, user = clock.now(), user_of(request)
    form, faults = _upload_form(request), []
    if form.is_valid():
        try:
            return _upload(request, form, now)
        except Refused as refusal:
            faults = str(refusal).splitlines()
    units = selectors.units_of(registration.visible_participant_ids(user), now)
    offers = selectors.offers_for(calendars.medium_term_days(market_time.trading_date_at(now)), at=now)
    standing, wanted = selectors.standing_for(user, now), request.GET.get("duid", "").strip().upper()
    rows = [
        {
            "registration": version,
            "capacity_mw": (capacity_mw := selectors.capacity_mw(version)),
            "offer": offers[duid],
            "lowest_mw": min(offers[duid].availability_mw),
            "reduced_days": sum(mw < capacity_mw for mw in offers[duid].availability_mw),
            "version": standing.get(duid),
        }
        for duid, version in units.items()
        if wanted in ("", duid.upper())
    ]
    context = {"form": form, "faults": faults, "filters": UnitFilters(request.GET), "page": page_of(request, rows)}
    return render(request, "pasa/offers/list.html", context | {"may_offer": registration.trading_participant_ids(user)})


@allow(members_and_operators)
def unit_offer(request: HttpRequest, duid: str) -> HttpResponse:
    now, user = clock.now(), user_of(request)
    unit = selectors.units_of(registration.visible_participant_ids(user), now).get(duid)
    if unit is None:
        raise Http404
    form = RangeForm(request.POST or None)
    if form.is_valid():
        participant_id = registration.participant_traded_for(user, unit.participant_id)
        with refusal_on(form):
            rates.count(request, "offers", OFFERS_PER_MINUTE)
            line = dict(form.cleaned_data)
            reason = line.pop("reason")
            (stored,) = services.submit(participant_id, [Entry(duid, **line)], reason, at=now, by=user)
            messages.success(request, f"Version {stored.number} is in force. The next PASA run will use it.")
            return redirect("pasa-offer", duid)
    versions = selectors.versions_visible_to(user).filter(unit=duid, participant=unit.participant_id)
    number = request.GET.get("version", "")[:9]
    shown = get_object_or_404(versions, number=number) if number.isdecimal() else versions.first()
    context = {
        "unit": unit,
        "form": form,
        "may_offer": unit.participant_id in registration.trading_participant_ids(user),
        "shown": shown,
        "lines": entries_of(duid, shown.offer, market_time.trading_date_at(shown.submitted_at)) if shown else [],
        "page": page_of(request, versions.defer("content")),
        "chart": _chart(duid, now) | {"capacity_mw": selectors.capacity_mw(unit)},
    }
    return render(request, "pasa/offers/unit.html", context)


def _upload_form(request: HttpRequest) -> UploadForm:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    own = registration.trading_participant_ids(user_of(request))
    form.fields["participant"] = forms.ChoiceField(choices=[(one, one) for one in own])
    return form


def _upload(request: HttpRequest, form: UploadForm, now: datetime) -> HttpResponse:
    rates.count(request, "offers", OFFERS_PER_MINUTE)
    file, data = form.cleaned_data["file"], form.cleaned_data
    entries = offer_files.read_file(file.name, file, market_time.trading_date_at(now), data["date_order"])
    versions = services.submit(data["participant"], entries, f"Uploaded as {file.name}", at=now, by=user_of(request))
    messages.success(request, f"New offers are in force for {', '.join(version.unit_id for version in versions)}.")
    return redirect("pasa-offers")


def _chart(duid: str, now: datetime) -> dict[str, Any]:
    today = market_time.trading_date_at(now)
    dates = [today + ahead * DAY for ahead in range((calendars.medium_term_days(today)[-1] - today).days + 1)]
    offer = selectors.offers_for(dates, at=now)[duid]
    limits_mwh = [offer.weekly_energy_mwh.get(sunday_of(day)) for day in dates]
    return {"dates": dates, "availability_mw": offer.availability_mw, "limits_mwh": limits_mwh, "fuel": offer.fuel}
