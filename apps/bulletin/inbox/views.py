from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.bulletin.inbox import addresses, forms, mail, resets, selectors, services
from apps.bulletin.rules.inbox.criteria import OWN_UNITS, Kind
from apps.core import clock, inbox, rates
from apps.core.access import allow, signed_in, user_of
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.registration.policies import members

CHANGES = {
    "pause": {"paused": True},
    "resume": {"paused": False},
    "email": {"by_email": True},
    "no-email": {"by_email": False},
}
EXPLANATIONS = {
    Kind.PRICE: "When a dispatch price passes your threshold.",
    Kind.FORECAST_PRICE: "When any period of the latest pre-dispatch passes your threshold.",
    Kind.RESERVE: "When a lack of reserve is declared for one of the next seven days, and when it worsens.",
    Kind.NOTICE: "When a market notice is issued. One for the whole market concerns every region.",
    Kind.OFF_TARGET: "When a unit misses its target, and again if it is declared non-conforming.",
    Kind.TARGET_CHANGE: "When a unit's energy target moves by this much. A long ramp is told once.",
    Kind.TRAPPED: "When an FCAS enablement limit traps or strands a unit.",
    Kind.CONSTRAINED: "When a binding constraint parts a unit's local price from its region's.",
    Kind.REBID: "When another of your participant's users, or one of its API tokens, rebids a unit.",
}


@allow(signed_in)
def message_list(request: HttpRequest) -> HttpResponse:
    own = inbox.messages_of(user_of(request))
    filters = selectors.MessageFilters(request.GET, own)
    context = {
        "filters": filters.form,
        "page": page_of(request, filters.qs),
        "unread": inbox.unread_count(user_of(request)),
        "newest": own.first(),
    }
    return render(request, "inbox/messages.html", context)


@allow(signed_in)
@require_POST
def mark(request: HttpRequest, message_id: int) -> HttpResponse:
    """Opens a message's page, or marks it, or it and all before it."""
    user, action = user_of(request), request.POST.get("action")
    message = get_object_or_404(inbox.messages_of(user), pk=message_id)
    if action == "all":
        inbox.mark_all_read(user, up_to=message.pk, at=clock.now())
    else:
        inbox.mark(user, message.pk, read=action != "unread", at=clock.now())
    if action == "open" and message.link:
        return redirect(message.link)
    return redirect(reverse("inbox", query=request.GET))


@allow(signed_in)
def alert_list(request: HttpRequest, kind: str = Kind.PRICE) -> HttpResponse:
    """The user's alerts and address, with a form for a new alert of one kind."""
    user = user_of(request)
    kinds = [each for each in Kind if each not in OWN_UNITS] + (list(OWN_UNITS) if members(user) else [])
    if kind not in kinds:
        raise Http404("There is no such kind of alert that you may set.")
    form = forms.AlertForm(request.POST or None, Kind(kind), selectors.choices_for(user, clock.now()))
    if form.is_valid():
        with refusal_on(form):
            rates.count(request, "changes", services.CHANGES_PER_MINUTE)
            alert = services.set_alert(user, form.criteria(), by_email=form.cleaned_data["by_email"], at=clock.now())
            messages.success(request, f"Alert set: {alert.description}.")
            return redirect("new-alert", kind)
    context = {
        "form": form,
        "kinds": kinds,
        "explanation": EXPLANATIONS[form.kind],
        "alerts": selectors.alerts_of(user),
        "address": selectors.address_of(user),
    }
    return render(request, "inbox/alerts.html", context)


@allow(signed_in)
@require_POST
def change_alert(request: HttpRequest, alert_id: int) -> HttpResponse:
    alert, action = get_object_or_404(selectors.alerts_of(user_of(request)), pk=alert_id), request.POST.get("action")
    rates.count(request, "changes", services.CHANGES_PER_MINUTE)
    if action == "delete":
        services.delete_alert(alert, at=clock.now())
        messages.success(request, f"Alert deleted: {alert.description}.")
    elif action in CHANGES:
        services.change_alert(alert, **CHANGES[action], at=clock.now())
    return redirect("user-alerts")


@allow(signed_in)
def email(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if "remove" in request.POST:
        addresses.remove(user, at=clock.now())
        return redirect("email-address")
    form = forms.AddressForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            addresses.ask_to_confirm(user, site=request.build_absolute_uri("/"), **form.cleaned_data, at=clock.now())
            return redirect("email-address")
    context = {
        "form": form,
        "address": selectors.address_of(user),
        "resets_password": resets.resets_password(user),
        "most": mail.EMAILS_PER_HOUR,
        "hours": addresses.LINK_HOURS,
        "has_server": bool(settings.EMAIL_HOST),
    }
    return render(request, "inbox/email.html", context)


@allow(signed_in)
def confirm_email(request: HttpRequest, token: str) -> HttpResponse:
    """Opening the link changes nothing, since mail scanners open links too."""
    with refusal_as_message(request):
        if request.method != "POST":
            return render(request, "inbox/confirm.html", {"address": addresses.address_linked(user_of(request), token)})
        addresses.confirm(user_of(request), token, at=clock.now())
    return redirect("email-address")
