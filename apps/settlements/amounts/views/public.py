"""Public pages of unaccounted-for energy and residues."""

from collections import defaultdict
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core.access import allow, anyone
from apps.core.pages import page_of
from apps.settlements.amounts import published, selectors
from apps.settlements.amounts.forms import DayForm
from apps.settlements.amounts.views import charts
from apps.settlements.rules.lines import Kind


@allow(anyone)
def unaccounted_energy(request: HttpRequest) -> HttpResponse:
    context = _chosen_day(request)
    if settled := context["settled"]:
        area = request.GET.get("area", "")
        rows = [row for row in published.unaccounted_energy(settled) if area in ("", row.local_area)]
        context |= {
            "area": area,
            "totals": published.area_totals(settled),
            "page": page_of(request, rows),
            "chart": charts.by_interval((row.local_area, row.interval_end, row.ufe_mwh) for row in rows),
        }
    return render(request, "amounts/ufe.html", context)


@allow(anyone)
def residues(request: HttpRequest) -> HttpResponse:
    context = _chosen_day(request)
    if settled := context["settled"]:
        every, subject = published.residues(settled), request.GET.get("subject", "")
        amounts: dict[tuple[Kind, str], list[float]] = defaultdict(list)
        for row in every:
            amounts[row.kind, row.subject].append(row.amount)
        rows = [row for row in every if subject in ("", row.subject)]
        context |= {
            "subject": subject,
            "totals": [(*key, sum(min(amount, 0) for amount in each), sum(each)) for key, each in amounts.items()],
            "page": page_of(request, rows),
            "chart": charts.by_interval((subject or row.kind.label, row.interval_end, row.amount) for row in rows),
        }
    return render(request, "amounts/residues.html", context)


def _chosen_day(request: HttpRequest) -> dict[str, Any]:
    form = DayForm(request.GET)
    settled = published.day_or_latest(form.cleaned_data["day"]) if form.is_valid() else None
    if settled is None:
        return {"form": form, "settled": None, "latest": published.day_or_latest(None)}
    days = selectors.current_days()
    return {
        "form": DayForm(initial={"day": settled.day.isoformat()}),
        "settled": settled,
        "earlier": days.filter(day__lt=settled.day).first(),
        "later": days.filter(day__gt=settled.day).last(),
    }
