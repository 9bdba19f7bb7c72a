"""A participant's payments, and the operator's payment days, receipts and shortfalls."""

import io
from base64 import b64decode, b64encode
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.core import clock, rates
from apps.core.access import allow, operators, user_of
from apps.core.billing_time import sydney_date
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.registration import suspensions
from apps.registration.policies import members_and_operators
from apps.registration.selectors import visible_participant_ids
from apps.settlements.payments import forms, services
from apps.settlements.payments.selectors import accounts, balances, days, years
from apps.settlements.payments.services import bank_files, moving

LATEST_RECEIPTS = 10


@allow(members_and_operators)
def payments(request: HttpRequest) -> HttpResponse:
    user, now = user_of(request), clock.now()
    name = accounts.participant_shown(user, request.GET.get("participant"))
    context = {
        "standing": accounts.standing(name, now),
        "participants": visible_participant_ids(user),
        "is_suspended": name in suspensions.suspended_at(now),
        "receipts": accounts.receipts().filter(participant=name)[:LATEST_RECEIPTS],
        "page": page_of(request, accounts.movements().filter(participant=name)),
        "year_statements": years.year_statements().filter(participant=name),
    }
    return render(request, "payments/participant.html", context)


@allow(operators)
@require_POST
def act_on_account(request: HttpRequest, participant_id: str) -> HttpResponse:
    user, now, action = user_of(request), clock.now(), request.POST.get("action")
    name = accounts.participant_shown(user, participant_id)
    with refusal_as_message(request):
        if action == "withhold":
            services.withhold(name, request.POST.get("reason", ""), at=now, by=user)
        elif action == "release":
            messages.success(request, f"${services.release(name, at=now, by=user):,.2f} is released to {name}.")
        elif action == "refund":
            messages.success(request, f"${services.refund(name, at=now, by=user):,.2f} is refunded to {name}.")
    return redirect(moving.page_of(name))


@allow(operators)
def payment_days(request: HttpRequest) -> HttpResponse:
    page = page_of(request, days.runs())
    context = {
        "page": page,
        "days": [days.payment_day(run) for run in page],
        "cash": days.cash(),
        "overdraft_reason": days.overdraft_reason(),
        "overdue": sum(due.amount for due in balances.overdue(clock.now())),
        "credit": sum(balances.credits_held().values()),
        "withholdings": balances.withholdings(),
    }
    return render(request, "payments/days.html", context)


@allow(operators)
def payment_day(request: HttpRequest, run_id: int) -> HttpResponse:
    run, now = get_object_or_404(days.runs(), pk=run_id), clock.now()
    form = forms.PayOutForm(request.POST or None)
    if form.is_valid():
        with refusal_as_message(request):
            services.pay_out(run, **form.cleaned_data, at=now, by=user_of(request))
            messages.success(request, "The creditors are paid.")
        return redirect("payment-day", run.pk)
    day = days.payment_day(run)
    return render(request, "payments/day.html", {"day": day, "is_late": now > day.due_at})


@allow(operators)
def receipts(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    form = forms.ReceiptForm(request.POST or None, initial={**request.GET.dict(), "received_date": sydney_date(now)})
    if form.is_valid():
        given = dict(form.cleaned_data)
        with refusal_on(form):
            receipt = services.record_receipt(given.pop("participant"), **given, at=now, by=user_of(request))
            return redirect("receipt", receipt.pk)
    return render(request, "payments/receipts.html", {"form": form, "page": page_of(request, accounts.receipts())})


@allow(operators)
def receipt(request: HttpRequest, receipt_id: int) -> HttpResponse:
    found = get_object_or_404(accounts.receipts(), pk=receipt_id)
    form = forms.ReasonForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            services.reverse_receipt(found, **form.cleaned_data, at=clock.now(), by=user_of(request))
            return redirect("receipt", found.pk)
    context = {"receipt": found, "form": form, "movements": accounts.movements().filter(receipt=found)}
    return render(request, "payments/receipt.html", context)


@allow(operators)
def bank_file(request: HttpRequest) -> HttpResponse:
    form = forms.BankFileForm(request.POST, request.FILES) if request.method == "POST" else forms.BankFileForm()
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        given, now = form.cleaned_data, clock.now()
        with refusal_on(form):
            rates.count(request, "bank-files", bank_files.FILES_PER_MINUTE)
            if upload := given["file"]:
                file = bank_files.open_file(upload.name, upload)
                preview = bank_files.preview(file, given["date_order"], at=now)
                context |= {"preview": preview, "name": file.name, "content": b64encode(file.content).decode()}
            else:
                file = bank_files.open_file(given["name"], io.BytesIO(b64decode(given["content"])))
                done = bank_files.record_file(file, given["date_order"], at=now, by=user_of(request))
                messages.success(request, f"Receipts recorded: {len(done.new)}, for ${done.total:,.2f}.")
                return redirect("receipts")
    return render(request, "payments/bank_file.html", context)


@allow(operators)
def shortfalls(request: HttpRequest) -> HttpResponse:
    so_far = [years.year_so_far(year) for year in reversed(years.years_with_shortfall())]
    context = {
        "years": [(year, years.shares_if_made_now(year)) for year in so_far],
        "page": page_of(request, years.year_statements()),
    }
    return render(request, "payments/shortfalls.html", context)
