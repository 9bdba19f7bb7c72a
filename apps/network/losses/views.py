"""The public register of loss factors, and the operator's pages for entering them."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

import msgspec
from django.contrib import messages
from django.core import signing
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.core import clock, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.errors import Invalid, Refused
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.network.losses import selectors, services
from apps.network.losses.forms import EntryForm, RegisterFilters, UploadForm, YearForm
from apps.network.rules import uploads, years
from apps.network.rules.factors import Entry

UPLOADS_PER_MINUTE = 30
MOST_PROBLEMS_SHOWN = 50


@allow(anyone)
def register(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    asked = {"year": years.label(years.year_at(now))} | request.GET.dict()
    filters = RegisterFilters(asked, selectors.connection_points())
    filters.form.fields["year"].offer(selectors.years_on_offer(now))
    points = filters.qs
    year = filters.form.cleaned_data.get("year") or years.year_at(now)
    rows = selectors.register(points, year)
    context = {"filters": filters.form, "page": page_of(request, rows), "year": years.label(year)}
    return render(request, "network/loss_factors.html", context)


@allow(anyone)
def point(request: HttpRequest, point_id: str) -> HttpResponse:
    found = get_object_or_404(selectors.connection_points(), pk=point_id)
    context = {
        "point": found,
        "versions": selectors.versions().filter(connection_point=found),
        "members": found.members.order_by("-valid_from_at"),
        "now": clock.now(),
    }
    return render(request, "network/point.html", context)


@allow(operators)
def enter(request: HttpRequest) -> HttpResponse:
    now, action = clock.now(), request.POST.get("action", "")
    this_year, year = years.year_at(now), selectors.year_to_enter(now)
    forms: dict[str, YearForm] = {}
    for name, form_class in {"entry": EntryForm, "upload": UploadForm, "derive": UploadForm}.items():
        data = (request.POST, request.FILES) if name == action else ()
        initial = {"connection_point": request.GET.get("point")}
        forms[name] = form_class(*data, first=this_year, year=year, initial=initial, auto_id=f"{name}_%s")
    if (form := forms.get(action)) and form.is_valid():
        with refusal_on(form) if action == "entry" else refusal_on_file(form):
            return _preview(request, form, action, now)
    context = {
        **forms,
        "points": selectors.connection_points(),
        "next_year": years.label(this_year + 1),
        "due_at": years.publication_due_at(this_year + 1),
        "carried": selectors.carried_forward(this_year + 1),
        "lacking": selectors.connection_points().filter(loss_factors=None),
    }
    return render(request, "network/enter_loss_factors.html", context)


@contextmanager
def refusal_on_file(form: BaseForm) -> Iterator[None]:
    """Shows a refusal at the form's file, with each problem's line, unless it is about another field."""
    try:
        yield
    except Invalid as invalid:
        for problem in invalid.problems[:MOST_PROBLEMS_SHOWN]:
            place = problem.source.rpartition(".")[0]
            text = f"{place.capitalize()}, {problem.message}" if place else problem.message
            form.add_error(problem.source if problem.source in form.fields else "file", text)
        if (more := len(invalid.problems) - MOST_PROBLEMS_SHOWN) > 0:
            form.add_error("file", f"And {more:,} more.")
    except Refused as refusal:
        form.add_error("file", str(refusal))


def _preview(request: HttpRequest, form: YearForm, action: str, at: datetime) -> HttpResponse:
    year, reason, averages = form.cleaned_data["year"], form.cleaned_data["reason"], []
    if isinstance(form, EntryForm):
        entries = [form.entry()]
    else:
        rates.count(request, "uploads", UPLOADS_PER_MINUTE)
        file = form.cleaned_data["file"]
        averages = uploads.read_averages(file.name, file) if action == "derive" else []
        entries = [each.entry() for each in averages] or uploads.read_factors(file.name, file)
    changes = services.preview(year, entries, reason, at=at)
    proposal = msgspec.to_builtins((year, entries, reason, services.fingerprint(changes)))
    context = {
        "year": years.label(year),
        "begun": years.has_begun(year, at),
        "changes": changes,
        "averages": averages,
        "proposal": signing.dumps(proposal, salt=__name__, compress=True),
    }
    return render(request, "network/preview.html", context)


@allow(operators)
@require_POST
def store(request: HttpRequest) -> HttpResponse:
    with refusal_as_message(request):
        try:
            proposal = signing.loads(request.POST.get("proposal", ""), salt=__name__)
        except signing.BadSignature:
            raise Refused("That preview could not be read. Make it again.") from None
        year, entries, reason, previewed = msgspec.convert(proposal, tuple[int, list[Entry], str, str])
        changes = services.enter(year, entries, reason, previewed=previewed, at=clock.now(), by=user_of(request))
        messages.success(request, f"Stored and published. Changes: {len(changes):,}.")
        return redirect(f"{reverse('loss-factors')}?year={years.label(year)}")
    return redirect("enter-loss-factors")
