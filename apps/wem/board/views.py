"""The dashboard, the page of downloads, and the files."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from apps.core import clock, rates
from apps.core.access import allow, anyone
from apps.dispatch.crowds import shared_briefly
from apps.wem.board import files
from apps.wem.board.selectors.overview import overview
from apps.wem.facilities import selectors as facilities
from apps.wem.facilities.doors import DayFormField
from apps.wem.rules.board import layout
from apps.wem.rules.board.periods import Span

FILES_PER_MINUTE = 60
LONG_FILES_PER_MINUTE = 12


class DayChoice(forms.Form):
    trading_date = DayFormField(required=False, label="Files that hold trading day")

    def clean_trading_date(self) -> Any:
        day, opening = self.cleaned_data["trading_date"], facilities.opening_date()
        if day and opening and day < opening:
            raise forms.ValidationError(f"The market's first trading day is {opening}.")
        return day


@allow(anyone)
@shared_briefly
def dashboard(request: HttpRequest) -> HttpResponse:
    opening = facilities.opening_date()
    return render(request, "wem/board/dashboard.html", overview(clock.now(), opening) if opening else {})


@allow(anyone)
def downloads(request: HttpRequest) -> HttpResponse:
    opening, form = facilities.opening_date(), DayChoice(request.GET)
    day = form.cleaned_data["trading_date"] if form.is_valid() else None
    context = {
        "form": form,
        "listings": files.listings(opening, clock.now(), day) if opening else [],
        "limits": {"files": FILES_PER_MINUTE, "long_files": LONG_FILES_PER_MINUTE},
    }
    return render(request, "wem/board/downloads.html", context)


@allow(anyone)
@require_safe
def download(request: HttpRequest, stem: str) -> StreamingHttpResponse:
    at = clock.now()
    dataset, days = files.named(stem, at)
    rates.count(request, "WEM files", FILES_PER_MINUTE)
    if dataset.span in (Span.YEAR, Span.MONTH):
        rates.count(request, "WEM files of a month or a year", LONG_FILES_PER_MINUTE)
    lines = layout.lines([*dataset.columns.values(), dataset.stamp_header], dataset.rows(days, at), at)
    return files.streamed(request, f"{stem}.csv", lines)
