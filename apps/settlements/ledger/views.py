from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core.access import allow, operators
from apps.core.money import ZERO
from apps.core.pages import page_of
from apps.registration.policies import members_and_operators
from apps.settlements.ledger import selectors
from apps.settlements.ledger.choosing import chosen_participant
from apps.settlements.ledger.filters import AccountFilters, PostingFilters
from apps.settlements.rules.lines import Account


@allow(members_and_operators)
def account(request: HttpRequest) -> HttpResponse:
    participant, choices = chosen_participant(request)
    filters = AccountFilters(request.GET, selectors.with_running_balance([participant]))
    context = {
        "participant": participant,
        "choices": choices,
        "filters": filters.form,
        "page": page_of(request, filters.qs),
        "balance": selectors.balances(Account.SETTLEMENT).get(participant, ZERO),
        "deposit": selectors.balances(Account.SECURITY_DEPOSIT).get(participant, ZERO),
    }
    return render(request, "billing/account.html", context)


@allow(operators)
def ledger(request: HttpRequest) -> HttpResponse:
    balances = selectors.trial_balance()
    filters = PostingFilters(request.GET, selectors.postings())
    context = {
        "balances": balances,
        "debits": sum((row.debit for row in balances), ZERO),
        "credits": sum((row.credit for row in balances), ZERO),
        "filters": filters.form,
        "page": page_of(request, filters.qs),
    }
    return render(request, "billing/ledger.html", context)
