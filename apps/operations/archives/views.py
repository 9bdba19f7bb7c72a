"""The operator's page of imports, and the public comparison with real prices."""

import msgspec
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.pages import page_of, refusal_on
from apps.operations.archives import selectors
from apps.operations.archives.comparison import compare
from apps.operations.archives.forms import DayForm, UploadForm
from apps.operations.archives.models import ImportJob, LoadedFile
from apps.operations.archives.rules.records import Topic
from apps.operations.archives.services import jobs

JOBS_SHOWN = 10


@allow(operators)
def imports(request: HttpRequest) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        with refusal_on(form):
            jobs.queue(
                form.cleaned_data["uploads"], form.cleaned_data["date_order"], at=clock.now(), by=user_of(request)
            )
            return redirect("imports")
    context = {
        "form": form,
        "most_megabytes": settings.MAX_REQUEST_BYTES // 2**20,
        "takes_whole_archives": selectors.takes_whole_archives(),
        "market": selectors.market(),
        "coverage": selectors.coverage(),
        "jobs": ImportJob.objects.select_related("created_by")[:JOBS_SHOWN],
        "page": page_of(request, LoadedFile.objects.all()),
    }
    return render(request, "archives/imports.html", context)


@allow(anyone)
def real_prices(request: HttpRequest) -> HttpResponse:
    form = DayForm(request.GET)
    comparison = compare(form.cleaned_data["trading_date"] if form.is_valid() else None)
    days = selectors.days_of(Topic.PRICE)
    context = {
        "form": form if form.errors else DayForm(initial={"trading_date": comparison.trading_date}),
        "comparison": comparison,
        "pairs": msgspec.to_builtins(comparison.pairs),
        "regions": sorted({pair.region for pair in comparison.pairs}),
        "has_real_prices": bool(days),
        "day_before": max((day for day in days if day < comparison.trading_date), default=None),
        "day_after": min((day for day in days if day > comparison.trading_date), default=None),
        "market": selectors.market(),
        "coverage": selectors.coverage(),
    }
    return render(request, "archives/real_prices.html", context)
