"""The operator's settlement: what is due, issuing, payments and spinning reserve contracts."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.acts import count_act
from apps.core.approvals import doors, gate
from apps.core.approvals import selectors as approvals
from apps.core.errors import Refused
from apps.core.forms import posted
from apps.core.money import ZERO
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.settlements.ledger import selectors as ledger
from apps.wem.rules.statements.periods import Period
from apps.wem.statements import asking, drafting, selectors, services, wording
from apps.wem.statements.forms import ContractForm, IssueForm, PaymentForm, StatementFilters
from apps.wem.statements.postings import MARKET
from apps.wem.statements.views.desk import show_statement


@allow(operators)
def settlement(request: HttpRequest) -> HttpResponse:
    filters, balances = StatementFilters(request.GET, selectors.statements()), ledger.trial_balance(MARKET)
    context = {
        "due": asking.due(clock.now()),
        "filters": filters.form,
        "page": page_of(request, filters.qs),
        "balances": balances,
        "excess": sum((row.balance for row in balances), ZERO),
    }
    return render(request, "wem/statements/settlement.html", context)


@allow(operators)
@doors.page
def period(request: HttpRequest, cycle: str, day: date) -> HttpResponse:
    chosen, form = asking.period_of(request, cycle, day), IssueForm(posted(request))
    if form.is_valid():
        with refusal_as_message(request):
            run = services.settle(chosen, **form.cleaned_data, at=clock.now(), by=user_of(request))
            messages.success(request, f"{run} is issued.")
            return redirect(f"{reverse('wem-statements')}?run={run.pk}")
        return redirect(request.path)
    context = {"period": chosen, "form": form, "needs_approval": approvals.is_on(gate.Kind.FINAL_STATEMENTS)}
    return render(request, "wem/statements/period.html", context | _preview(chosen))


def _preview(chosen: Period) -> dict[str, Any]:
    at = clock.now()
    try:
        return {"draft": drafting.draft(chosen, at), "payment_date": chosen.payment_date(at)}
    except drafting.HeldUp as held:
        return {"obstacles": held.obstacles}
    except Refused as refusal:
        return {"refusal": str(refusal)}


@allow(operators)
@require_POST
def payment(request: HttpRequest, statement_id: int) -> HttpResponse:
    statement, form = asking.statement_of(request, statement_id), PaymentForm(request.POST)
    if form.is_valid():
        with refusal_on(form):
            count_act(request)
            services.record_payment(statement, form.cleaned_data["reference"], at=clock.now(), by=user_of(request))
            messages.success(request, f"Recorded: {wording.paid(statement)}.")
            return redirect(statement)
    return show_statement(request, statement, form)


@allow(operators)
def contracts(request: HttpRequest) -> HttpResponse:
    form = ContractForm(posted(request))
    if form.is_valid():
        with refusal_on(form):
            count_act(request)
            terms = form.cleaned_data | {"participant": form.cleaned_data["participant"].pk}
            contract = services.record_contract(**terms, at=clock.now(), by=user_of(request))
            messages.success(request, f"{contract} is recorded.")
            return redirect("wem-reserve-contracts")
    context = {"form": form, "page": page_of(request, selectors.contracts())}
    return render(request, "wem/statements/contracts.html", context)


@allow(operators)
@require_POST
def withdraw_contract(request: HttpRequest, contract_id: int) -> HttpResponse:
    contract = get_object_or_404(selectors.contracts(), pk=contract_id)
    with refusal_as_message(request):
        count_act(request)
        services.withdraw_contract(contract, at=clock.now(), by=user_of(request))
        messages.success(request, f"{contract} is withdrawn.")
    return redirect("wem-reserve-contracts")
