"""A participant's statements. Drafts are the operator's alone."""

from datetime import date

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.billing_time import day_at
from apps.core.money import ZERO
from apps.core.pages import page_of
from apps.registration.policies import members_and_operators
from apps.settlements.billing import downloads, reading, selectors, wording
from apps.settlements.billing.forms import StatementFilters
from apps.settlements.billing.models import Statement
from apps.settlements.ledger import selectors as ledger
from apps.settlements.ledger.choosing import chosen_participant
from apps.settlements.rules.lines import Account

WEEKS_CHARTED = 52


@allow(members_and_operators)
def landing(request: HttpRequest) -> HttpResponse:
    participant, choices = chosen_participant(request)
    filters = StatementFilters(request.GET, selectors.issued_statements().filter(participant=participant))
    weekly = selectors.weekly_amounts(participant, WEEKS_CHARTED)
    context = {
        "participant": participant,
        "choices": choices,
        "filters": filters.form,
        "page": page_of(request, filters.qs),
        "balance": ledger.balances(Account.SETTLEMENT).get(participant, ZERO),
        "coming": list(selectors.coming_payments(participant, day_at(clock.now()))),
        "carried": list(selectors.carried_waiting().filter(participant=participant)),
        "latest": weekly[-1] if weekly else None,
        "weekly": [_bar(statement) for statement in weekly],
    }
    return render(request, "billing/statements.html", context)


@allow(members_and_operators)
def statement_page(request: HttpRequest, statement_id: int) -> HttpResponse:
    statement = _visible(request, statement_id)
    lines = list(reading.lines(statement))
    context = {
        "statement": statement,
        "run": statement.run,
        "title": wording.title(statement),
        "outcome": wording.outcome(statement),
        "how_to_pay": wording.how_to_pay(statement),
        "estimated": wording.ESTIMATED,
        "lines": lines,
        "amount": sum((line.amount for line in lines), ZERO),
        "gst": sum((line.gst for line in lines), ZERO),
        "versions": selectors.versions_of(statement, user_of(request)),
        "carried_into": selectors.carried_into(statement),
    }
    return render(request, "billing/statement.html", context)


@allow(members_and_operators)
def in_run(request: HttpRequest, run_id: int) -> HttpResponse:
    """Where a run's posting leads: a participant to its statement, and an operator who names none to the run."""
    user = user_of(request)
    if user.is_operator and not request.GET.get("participant"):
        return redirect("billing-run", run_id)
    of_participant = selectors.statements_visible_to(user).filter(participant=chosen_participant(request)[0])
    return redirect("statement", get_object_or_404(of_participant, run__pk=run_id).pk)


@allow(members_and_operators)
def line_page(request: HttpRequest, statement_id: int, line_id: int) -> HttpResponse:
    statement = _visible(request, statement_id)
    line = get_object_or_404(reading.lines(statement), pk=line_id)
    days = reading.days_of_line(line)
    rounding = line.amount - sum(day.amount for day in days)
    context = {"statement": statement, "title": wording.title(statement), "line": line}
    return render(request, "billing/line.html", context | {"days": days, "rounding": rounding})


@allow(members_and_operators)
def compare(request: HttpRequest, statement_id: int) -> HttpResponse:
    """With the version named by `?with=`, or else the one before."""
    statement = _visible(request, statement_id)
    versions = selectors.versions_of(statement, user_of(request))
    other = selectors.version_to_compare(statement, versions, request.GET.get("with", ""))
    if other is None and request.GET.get("with"):
        raise Http404
    context = {
        "statement": statement,
        "title": wording.title(statement),
        "others": [version for version in versions if version != statement],
        "other": other,
        "comparison": other and reading.compare(*sorted([other, statement], key=versions.index)),
    }
    return render(request, "billing/compare.html", context)


@allow(members_and_operators)
def pdf(request: HttpRequest, statement_id: int) -> HttpResponse:
    return downloads.as_pdf(request, _visible(request, statement_id))


@allow(members_and_operators)
def supporting_data(request: HttpRequest, statement_id: int) -> HttpResponse:
    return downloads.as_supporting_data(request, _visible(request, statement_id))


def _visible(request: HttpRequest, statement_id: int) -> Statement:
    return get_object_or_404(selectors.statements_visible_to(user_of(request)), pk=statement_id)


def _bar(statement: Statement) -> dict[str, date | float | str]:
    run = statement.run
    return {"week": run.week_start_date, "amount": float(statement.week_amount), "kind": run.kind, "label": run.label}
