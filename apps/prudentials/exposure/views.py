from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core import clock, market_settings, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.billing_time import day_at
from apps.core.money import ZERO
from apps.core.pages import ROWS_PER_PAGE, page_of
from apps.prudentials.credit import selectors as credit
from apps.prudentials.credit.views import about
from apps.prudentials.exposure import serializers
from apps.prudentials.exposure.api import BACK_TESTS_PER_MINUTE
from apps.prudentials.exposure.models import DailyPosition, Determination
from apps.prudentials.exposure.selectors import market, outlook, positions, potential, regions, standings
from apps.prudentials.rules.exposure.position import nearest_first
from apps.registration.policies import members_and_operators
from apps.registration.selectors import participants_of

DAYS_CHARTED = 91


@allow(members_and_operators)
def home(request: HttpRequest) -> HttpResponse:
    """A member's own dashboard, or the operator's."""
    named = request.GET.get("participant", "")
    own = participants_of(user_of(request)).values_list("id", flat=True).first()
    if named and "/" not in named:
        return redirect("participant-prudentials", named)
    return redirect("participant-prudentials", own) if own else redirect("credit-watch")


@allow(members_and_operators)
def dashboard(request: HttpRequest, participant_id: str) -> HttpResponse:
    context = about(request, participant_id)
    at, position = context["at"], context["position"]
    points, tested = outlook.forecast(position, at), potential.uncompleted(at, participant_id)
    history = DailyPosition.objects.filter(participant=participant_id, day__lt=day_at(at)).order_by("-day")
    now = serializers.PrudentialPositionSerializer(position).data
    context |= {
        "state": position.state(market_settings.values_at(at)["credit_warning_percent"]),
        "tightest": min(points, key=lambda point: point.headroom, default=None),
        "first_over": next((point for point in points if point.headroom < 0), None),
        "payments": outlook.payments(participant_id, at),
        "tested": tested[:ROWS_PER_PAGE],
        "potential_value": potential.totals(tested)[participant_id],
        "settings": credit.determinations_at(at).get(participant_id),
        "days_unpaid": standings.days_unpaid(at, market.method_at(at)),
        "chart": {
            "now": {**now, "at": at},
            "history": serializers.DailyPositionSerializer(history[:DAYS_CHARTED], many=True).data[::-1],
            "forecast": serializers.OutstandingsForecastSerializer(points, many=True).data,
        },
    }
    return render(request, "prudentials/dashboard.html", context)


@allow(members_and_operators)
def limits(request: HttpRequest, participant_id: str) -> HttpResponse:
    context = about(request, participant_id)
    versions = Determination.objects.filter(participant=participant_id).order_by("-version")
    asked = request.GET.get("version", "")
    named = versions.filter(version=asked).first() if asked.isdecimal() and len(asked) < 9 else None
    context |= {
        "page": page_of(request, versions),
        "shown": named or versions.first(),
        "in_force": credit.determinations_at(context["at"]).get(participant_id),
    }
    return render(request, "prudentials/limits.html", context)


@allow(operators)
def watch(request: HttpRequest) -> HttpResponse:
    at = clock.now()
    percent = market_settings.values_at(at)["credit_warning_percent"]
    values = dict(DailyPosition.objects.filter(day=day_at(at)).values_list("participant", "potential_value"))
    ranked = sorted(positions(at), key=nearest_first)
    rows = [(row, row.state(percent), values.get(row.participant)) for row in ranked]
    context = {
        "at": at,
        "page": page_of(request, rows),
        "over": sum(state == "over" for _, state, _ in rows),
        "near": sum(state == "near" for _, state, _ in rows),
        "warning_percent": percent,
        "owed": sum(max(row.outstandings, ZERO) for row in ranked),
        "uncovered": sum(max(row.outstandings - row.credit_support, ZERO) for row in ranked),
        "required": credit.unmet(credit.open_requirements(), at),
        "waiting": sum(lodged.count() for lodged in credit.waiting()),
    }
    return render(request, "prudentials/watch.html", context)


@allow(anyone)
def method(request: HttpRequest) -> HttpResponse:
    rates.count(request, "back-tests", BACK_TESTS_PER_MINUTE)
    at = clock.now()
    reports = regions.reports(at)
    shown = reports.get(request.GET.get("region", "")) or next(iter(reports.values()), None)
    context = {
        "method": market.method_at(at),
        "reports": reports,
        "shown": shown,
        "days": serializers.TestedDaySerializer(shown.test.days if shown else (), many=True).data,
    }
    return render(request, "prudentials/method.html", context)
