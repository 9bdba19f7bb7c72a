"""A participant's statements, followed down to an interval, and its account."""

from datetime import date
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from apps.core.access import allow, user_of
from apps.core.money import ZERO
from apps.core.pages import page_of
from apps.registration.policies import members_and_operators
from apps.settlements.ledger import selectors as ledger
from apps.settlements.ledger.choosing import chosen_participant
from apps.settlements.rules.lines import Account
from apps.wem.rules import wem_time
from apps.wem.rules.statements.kinds import Kind
from apps.wem.rules.statements.lines import Line, total_of
from apps.wem.statements import asking, reading, selectors, wording
from apps.wem.statements.forms import PaymentForm, StatementFilters
from apps.wem.statements.models import Statement
from apps.wem.statements.postings import MARKET


@allow(members_and_operators)
def statements(request: HttpRequest) -> HttpResponse:
    filters = StatementFilters(request.GET, selectors.visible_to(user_of(request)))
    context = {"filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "wem/statements/list.html", context)


@allow(members_and_operators)
def statement(request: HttpRequest, statement_id: int) -> HttpResponse:
    return show_statement(request, asking.statement_of(request, statement_id), PaymentForm())


def show_statement(request: HttpRequest, found: Statement, form: PaymentForm) -> HttpResponse:
    context = {
        "statement": found,
        "outcome": wording.outcome(found),
        "paid": wording.paid(found),
        "versions": selectors.versions_of(found),
        "adjustments": reading.adjustments(found),
        "days": reading.day_amounts(found),
        "form": form,
    }
    return render(request, "wem/statements/statement.html", context | _table_of(found.lines))


def _table_of(lines: list[Line]) -> dict[str, Any]:
    amount, total = sum((line.amount for line in lines), ZERO), total_of(lines)
    return {"lines": lines, "amount": amount, "gst": total - amount, "total": total}


@allow(members_and_operators)
def line(request: HttpRequest, statement_id: int, kind: str) -> HttpResponse:
    found = asking.statement_of(request, statement_id)
    chosen = next((each for each in found.lines if each.kind == kind), None)
    if chosen is None:
        raise Http404
    days = reading.day_amounts(found, chosen.kind)
    rounding = chosen.amount - sum(amount for _, amount in days)
    context = {"statement": found, "line": chosen, "days": days, "rounding": rounding}
    return render(request, "wem/statements/line.html", context)


@allow(members_and_operators)
def day(request: HttpRequest, statement_id: int, trading_date: date) -> HttpResponse:
    found = asking.statement_of(request, statement_id)
    working = get_object_or_404(found.days, trading_date=trading_date).working()
    kind = next((each for each in Kind if each == request.GET.get("line")), None)
    rows = [
        (wem_time.interval_start(trading_date, each.number), each, each.amounts.get(kind, ZERO) if kind else each.total)
        for each in working.intervals
    ]
    context = {"statement": found, "day": trading_date, "kind": kind, "rows": rows}
    return render(request, "wem/statements/day.html", context | {"total": sum(row[2] for row in rows)})


@allow(members_and_operators)
def interval(request: HttpRequest, statement_id: int, trading_date: date, number: int) -> HttpResponse:
    found = asking.statement_of(request, statement_id)
    if number not in wem_time.NUMBERS:
        raise Http404
    working = get_object_or_404(found.days, trading_date=trading_date).working().intervals[number - 1]
    shared = {each.kind: each for each in working.shared}
    context = {
        "statement": found,
        "day": trading_date,
        "start": wem_time.interval_start(trading_date, number),
        "working": working,
        "amounts": [(kind, working.amounts[kind], shared.get(kind)) for kind in Kind if kind in working.amounts],
    }
    return render(request, "wem/statements/interval.html", context)


@allow(members_and_operators)
def estimate(request: HttpRequest) -> HttpResponse:
    participant, choices = chosen_participant(request)
    found, months = asking.estimate_of(request)
    context = {"participant": participant, "choices": choices, "estimate": found, "months": months}
    lines = found.lines.get(participant, []) if found else []
    return render(request, "wem/statements/estimate.html", context | _table_of(lines))


@allow(members_and_operators)
def account(request: HttpRequest) -> HttpResponse:
    participant, choices = chosen_participant(request)
    context = {
        "participant": participant,
        "choices": choices,
        "page": page_of(request, ledger.with_running_balance([participant], MARKET)),
        "balance": ledger.balances(Account.SETTLEMENT, market=MARKET).get(participant, ZERO),
        "contracts": selectors.contracts().filter(participant=participant),
    }
    return render(request, "wem/statements/account.html", context)
