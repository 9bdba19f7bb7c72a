"""Readings, forecasts and excuses. Everyone sees their own, and the operator enters them."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.errors import Invalid, Refused
from apps.core.forms import posted
from apps.core.pages import page_of, refusal_on
from apps.registration.policies import members_and_operators
from apps.wem.facilities import selectors, services
from apps.wem.facilities.acting import acting
from apps.wem.facilities.doors import day_asked
from apps.wem.facilities.filters import ExcuseFilters
from apps.wem.facilities.forms.fields import DayForm, offer_codes
from apps.wem.facilities.forms.system import ExcuseForm, UploadForm, ValuesForm
from apps.wem.facilities.models import ReadingsVersion
from apps.wem.facilities.selectors import deliveries
from apps.wem.facilities.selectors.system import excuses_for
from apps.wem.facilities.services.deliveries import deliver
from apps.wem.facilities.uploads import take_file
from apps.wem.rules import wem_time
from apps.wem.rules.facilities import feeds
from apps.wem.rules.facilities.deliveries import lfas_forecast_deadline
from apps.wem.rules.standing import Kind


@allow(members_and_operators)
def readings(request: HttpRequest) -> HttpResponse:
    day = day_asked(request)
    facilities = deliveries.facilities_for(user_of(request), day)
    entry = _entry_forms(request, feeds.READINGS, [(code, code) for code in facilities], day)
    if isinstance(entry, HttpResponse):
        return entry
    shown = request.GET.get("facility", next(iter(facilities), ""))
    context = {
        "codes": list(facilities),
        "shown": shown,
        "rows": deliveries.reading_rows(day, facilities.keys() & {shown}),
        "missing": deliveries.missing_rows(day, facilities, clock.now()),
        "page": page_of(request, deliveries.corrections(ReadingsVersion, day, facilities)),
    }
    return render(request, "wem/facilities/readings.html", context | entry)


@allow(operators)
def forecasts(request: HttpRequest) -> HttpResponse:
    day = day_asked(request)
    facilities = selectors.facilities_on(day).values()
    farms = [(held.code, held.code) for held in facilities if held.kind == Kind.NON_SCHEDULED_GENERATOR]
    owners = sorted({(held.participant, held.participant) for held in facilities})
    subjects = [("", "The system: load and LFAS"), ("Non-scheduled output of", farms), ("Ancillary energy of", owners)]
    entry = _entry_forms(request, feeds.FORECASTS, subjects, day)
    if isinstance(entry, HttpResponse):
        return entry
    return render(request, "wem/facilities/forecasts.html", _forecast_table(day) | entry)


def _forecast_table(day: date) -> dict[str, Any]:
    forecast = selectors.forecast_on(day)
    columns = {"Load, MW": forecast.load_mw, "LFAS up, MW": forecast.lfas_up_mw, "LFAS down, MW": forecast.lfas_down_mw}
    columns |= {f"{code}, MW": series for code, series in sorted(forecast.non_scheduled_mw.items())}
    columns |= {f"{code} ancillary, MWh": series for code, series in sorted(forecast.ancillary_mwh.items())}
    rows = []
    for number in wem_time.NUMBERS:
        start = wem_time.interval_start(day, number)
        rows.append((number, start, lfas_forecast_deadline(start), [series[number - 1] for series in columns.values()]))
    return {"headings": list(columns), "rows": rows}


def _entry_forms(
    request: HttpRequest, feed: feeds.Feed, subjects: list[Any], day: date
) -> HttpResponse | dict[str, Any]:
    """Takes a file or a range, or else gives what the page needs to offer them."""
    is_upload = posted(request, "upload") is not None
    upload = UploadForm(request.POST, request.FILES) if is_upload else UploadForm()
    values = ValuesForm(posted(request, "values"), feed, subjects, day)
    faults = []
    if upload.is_valid():
        try:
            taken = take_file(request, feed, upload.cleaned_data["file"], upload.cleaned_data["date_order"])
            return _delivered(request, day, **taken)
        except Refused as refusal:
            faults = str(refusal).splitlines()
    if values.is_valid():
        with refusal_on(values):
            return _delivered(request, values.cleaned_data["trading_date"], **_take_range(request, feed, values))
    filters = DayForm(initial={"trading_date": day}, auto_id="shown_%s")
    return {"upload": upload, "values": values, "faults": faults, "filters": filters, "day": day, "feed": feed}


def _take_range(request: HttpRequest, feed: feeds.Feed, form: ValuesForm) -> dict[str, Any]:
    """Each field shows only its first fault, as the rest of the range would repeat it."""
    try:
        return deliver(feed, form.lines(), **acting(request))._asdict()
    except Invalid as invalid:
        raise Invalid(list({problem.source: problem for problem in reversed(invalid.problems)}.values())) from invalid


def _delivered(
    request: HttpRequest, day: date, stored: int, corrected: int, unchanged: int, ignored_columns: Sequence[str] = ()
) -> HttpResponse:
    messages.success(
        request, f"Values stored: {stored:,}, of which corrections: {corrected:,}. Unchanged: {unchanged:,}."
    )
    if ignored_columns:
        messages.warning(request, f"These columns were not read: {', '.join(ignored_columns[:10])}.")
    return redirect(f"{request.path}?trading_date={day}")


@allow(members_and_operators)
def excuses(request: HttpRequest) -> HttpResponse:
    day = day_asked(request)
    form = ExcuseForm(posted(request), initial={"trading_date": day}, auto_id="new_%s")
    offer_codes(form, "facility", selectors.balancing_facilities_on(day))
    if form.is_valid():
        with refusal_on(form):
            given = form.cleaned_data
            place = (given["trading_date"], given["facility"], given["first"])
            services.record_excuse(*place, form.excuse(), last=given["last"], reason=given["reason"], **acting(request))
            messages.success(request, "It is recorded.")
            return redirect("wem-excuses")
    filters = ExcuseFilters(request.GET, excuses_for(user_of(request)))
    context = {"form": form, "filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "wem/facilities/excuses.html", context)
