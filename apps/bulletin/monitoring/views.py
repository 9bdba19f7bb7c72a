"""The regulator's pages."""

from datetime import date

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.bulletin.monitoring import filters, forms, selectors, services, writing
from apps.bulletin.monitoring.models import PriceReport
from apps.bulletin.rules.monitoring.prices import Quarter
from apps.core import clock, market_time
from apps.core.access import allow, overseers, user_of
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.network import selectors as network

ROWS_ON_THE_LANDING_PAGE = 10
HALF_HOURS_CHARTED = 7 * 48


@allow(overseers)
def landing(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    attention = selectors.attention(now)
    lists = ("reports", "variations", "unrecorded")
    context = {
        "counts": {name: attention[name].count() for name in lists},
        **{name: attention[name][:ROWS_ON_THE_LANDING_PAGE] for name in lists},
        "quarters": attention["quarters"],
        "today": market_time.in_market_time(now).date(),
    }
    return render(request, "monitoring/landing.html", context)


@allow(overseers)
def variations(request: HttpRequest) -> HttpResponse:
    """The charts show one region, without gaps where the table is narrowed to significant variations."""
    chosen = filters.ComparisonFilters(request.GET, selectors.comparisons())
    region = request.GET.get("region") or next(iter(network.region_ids()), "")
    period = {name: request.GET.get(name, "") for name in ("since", "until")}
    charted = filters.ComparisonFilters(period | {"region": region}, selectors.comparisons())
    context = {
        "filters": chosen.form,
        "page": page_of(request, chosen.qs),
        "regions": network.region_ids(),
        "charted_region": region,
        "charted": list(charted.qs.values(*writing.COMPARED)[:HALF_HOURS_CHARTED]) if charted.is_valid() else [],
        "criteria": selectors.criteria_at(clock.now()),
    }
    return render(request, "monitoring/variations.html", context)


@allow(overseers)
def quarter(request: HttpRequest, day: date | None = None) -> HttpResponse:
    quarters = selectors.quarters()
    shown = Quarter.holding(day) if day else next(iter(quarters), None)
    if shown is None:
        return render(request, "monitoring/quarter.html")
    if shown not in quarters:
        raise Http404("No half hour of that quarter has been examined.")
    form = forms.QuarterForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            version = services.publish_quarter(shown, **form.cleaned_data, at=clock.now(), by=user_of(request))
            return redirect("document", version.document_id)
    context = {
        "quarter": shown,
        "quarters": quarters,
        "summary": selectors.summary_of(shown),
        "page": page_of(request, selectors.comparisons_in(shown).filter(is_significant=True)),
        "has_ended": selectors.has_ended(shown),
        "document": selectors.document_of(shown),
        "form": form,
    }
    return render(request, "monitoring/quarter.html", context)


@allow(overseers)
def report_list(request: HttpRequest) -> HttpResponse:
    chosen = filters.ReportFilters(request.GET, selectors.reports())
    today = market_time.in_market_time(clock.now()).date()
    context = {"filters": chosen.form, "page": page_of(request, chosen.qs), "today": today}
    return render(request, "monitoring/reports.html", context)


@allow(overseers)
def report(request: HttpRequest, report_id: int) -> HttpResponse:
    found = get_object_or_404(PriceReport, pk=report_id)
    form = forms.FindingsForm(request.POST or None, initial={"factors": found.factors, "rebidding": found.rebidding})
    if form.is_valid():
        with refusal_on(form):
            services.record_findings(found, **form.cleaned_data, at=clock.now(), by=user_of(request))
            if "preview" in request.POST:
                return redirect("publish-price-report", found.pk)
            if "close" in request.POST:
                services.close_report(found, at=clock.now(), by=user_of(request))
            messages.success(request, "The findings are saved.")
            return redirect("price-report", found.pk)
    context = {
        "report": found,
        "evidence": found.evidence,
        "comparison": selectors.comparison_for(found),
        "same_day": selectors.high_prices_on_the_day_of(found),
        "obstacle": services.obstacle_to_publishing(found, clock.now()),
        "today": market_time.in_market_time(clock.now()).date(),
        "form": form,
    }
    return render(request, "monitoring/report.html", context)


@allow(overseers)
def publish_report(request: HttpRequest, report_id: int) -> HttpResponse:
    """Shows the document as it would be published, then publishes it."""
    found = get_object_or_404(PriceReport, pk=report_id)
    if request.method == "POST":
        with refusal_as_message(request):
            version = services.publish_report(found, at=clock.now(), by=user_of(request))
            messages.success(request, "The report is published.")
            return redirect("document", version.document_id)
        return redirect("price-report", found.pk)
    obstacle = services.obstacle_to_publishing(found, clock.now())
    context = {"report": found, "draft": writing.price_report(found), "obstacle": obstacle}
    return render(request, "monitoring/publish.html", context)


@allow(overseers)
def late_rebids(request: HttpRequest) -> HttpResponse:
    chosen = filters.LateRebidFilters(request.GET, selectors.late_rebids())
    return render(request, "monitoring/late_rebids.html", {"filters": chosen.form, "page": page_of(request, chosen.qs)})


@allow(overseers)
def audit_trail(request: HttpRequest) -> HttpResponse:
    chosen = filters.AuditFilters(request.GET, selectors.audit_trail())
    return render(request, "monitoring/audit.html", {"filters": chosen.form, "page": page_of(request, chosen.qs)})
