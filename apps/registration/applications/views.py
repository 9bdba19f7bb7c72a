"""Pages for applying, following an application and deciding it."""

from collections.abc import Callable
from typing import Any

from django.contrib import auth, messages
from django.db.models import F, QuerySet
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock, rates
from apps.core.access import allow, anyone, operators, signed_in, user_of
from apps.core.forms import posted
from apps.core.models import User
from apps.core.pages import page_of, refusal_on
from apps.registration import selectors as registration
from apps.registration import services as register
from apps.registration.applications import effects, forms, selectors, services
from apps.registration.applications.filters import ApplicationFilters
from apps.registration.models import Application, Participant
from apps.registration.people.views import participant_chosen
from apps.registration.policies import administrators, members
from apps.registration.registers import selectors as registers
from apps.registration.rules import wording
from apps.registration.rules.proposals import Kind, NewParticipant


@allow(anyone)
def apply(request: HttpRequest) -> HttpResponse:
    """A visitor with no account makes one here."""
    form_class = forms.CompanyForm if request.user.is_authenticated else forms.CompanyAndAccountForm
    form = form_class(posted(request))
    if form.is_valid():
        with refusal_on(form):
            rates.count(request, "applications", services.APPLICATIONS_PER_MINUTE)
            return _lodged(request, _apply(request, form))
    return _form_page(request, form, "Apply to join the market")


def _apply(request: HttpRequest, form: forms.CompanyForm) -> Application:
    company = form.proposal()
    assert isinstance(company, NewParticipant)
    if isinstance(request.user, User):
        return services.lodge(company, None, at=clock.now(), by=request.user)
    username, password = form.cleaned_data["username"], form.cleaned_data["password"]
    application = services.apply_with_new_account(company, username, password, at=clock.now())
    auth.login(request, application.applicant)
    return application


def participant_page(form_class: type[forms.ProposalForm], title: str) -> Callable[..., HttpResponse]:
    """The page for one kind of application that a participant makes."""

    @allow(administrators)
    def view(request: HttpRequest) -> HttpResponse:
        participant = participant_chosen(request, registration.participants_administered_by(request.user))
        return _lodge(request, form_class(posted(request)), participant, f"{participant.name}: {title}")

    return view


def unit_page(form_class: type[forms.ProposalForm], verb: str) -> Callable[..., HttpResponse]:
    """The page for one kind of application about a unit that the participant holds."""

    @allow(administrators)
    def view(request: HttpRequest, duid: str) -> HttpResponse:
        held = selectors.last_version_held(user_of(request), duid, clock.now())
        form = form_class(posted(request), initial=selectors.present_values(held))
        return _lodge(request, form, held.participant, f"{verb} {duid}")

    return view


def _lodge(request: HttpRequest, form: forms.ProposalForm, participant: Participant, title: str) -> HttpResponse:
    if form.is_valid():
        with refusal_on(form):
            rates.count(request, "lodgements", services.MOST_OPEN)
            return _lodged(request, services.lodge(form.proposal(), participant, at=clock.now(), by=user_of(request)))
    return _form_page(request, form, title)


def _lodged(request: HttpRequest, application: Application) -> HttpResponse:
    messages.success(request, "The application is lodged. Follow it here, under Company.")
    return redirect("application", application.pk)


def _form_page(request: HttpRequest, form: forms.ProposalForm, title: str) -> HttpResponse:
    context = {"form": form, "title": title, "effect": effects.DESCRIPTIONS[form.kind]}
    return render(request, "registration/lodge.html", context)


@allow(administrators)
def closure(request: HttpRequest, duid: str) -> HttpResponse:
    user, at = user_of(request), clock.now()
    unit = selectors.last_version_held(user, duid, at).unit
    form = forms.ClosureForm(posted(request))
    if form.is_valid():
        with refusal_on(form):
            register.notify_closure_year(unit, form.cleaned_data["closure_year"], at=at, by=user)
            messages.success(request, "The closure year is in the public register.")
            return redirect("unit", duid)
    return render(request, "registration/closure.html", {"form": form, "unit": unit})


@allow(members)
def company(request: HttpRequest) -> HttpResponse:
    """A participant's own registration, from which its administrator applies for changes."""
    own, at = registration.participants_of(request.user), clock.now()
    participant = participant_chosen(request, own)
    context = {
        "participant": participant,
        "own": own,
        "administers": registration.administers(user_of(request), participant.id),
        "categories": participant.categories.exclude(valid_to_at__lte=at).order_by("category"),
        "units": registers.units_held_from(participant, at),
    }
    return render(request, "registration/company.html", context)


@allow(signed_in)
def application_list(request: HttpRequest) -> HttpResponse:
    return _list(request, selectors.applications_visible_to(user_of(request)))


@allow(operators)
def queue(request: HttpRequest) -> HttpResponse:
    """What awaits a decision comes first, the most urgent at the top."""
    applications = Application.objects.order_by(F("due_date").asc(nulls_last=True), "-id")
    return _list(request, applications)


def _list(request: HttpRequest, applications: QuerySet[Application]) -> HttpResponse:
    filters = ApplicationFilters(request.GET, applications)
    context = {"filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "registration/applications.html", context)


@allow(signed_in)
def application_detail(request: HttpRequest, application_id: int) -> HttpResponse:
    user = user_of(request)
    application = get_object_or_404(selectors.applications_visible_to(user), pk=application_id)
    form = forms.ReplyForm(posted(request))
    if form.is_valid():
        with refusal_on(form):
            act = {"agree": services.agree, "answer": services.answer, "withdraw": services.withdraw}
            act[form.cleaned_data["act"]](application, form.cleaned_data["text"], at=clock.now(), by=user)
            return redirect("application", application_id)
    return _detail(request, application, form, "registration/application.html")


@allow(operators)
def decide(request: HttpRequest, application_id: int) -> HttpResponse:
    application = get_object_or_404(Application, pk=application_id)
    form = forms.DecisionForm(posted(request))
    if form.is_valid():
        with refusal_on(form):
            _decide(application, user_of(request), **form.cleaned_data)
            return redirect("decide-application", application_id)
    return _detail(request, application, form, "registration/decide.html")


def _decide(application: Application, user: User, act: str, text: str, **terms: Any) -> None:
    if act == "approve":
        services.approve(application, text, **terms, at=clock.now(), by=user)
    else:
        reply = services.refuse if act == "refuse" else services.question
        reply(application, text, at=clock.now(), by=user)


def _detail(request: HttpRequest, application: Application, form: Form, template: str) -> HttpResponse:
    user = user_of(request)
    review = selectors.review(application, clock.now()) if application.is_open else None
    context = {
        "application": application,
        "form": form,
        "review": review,
        "facts": wording.proposal_facts(application.proposal),
        "changes": selectors.changes_asked(application, review.starts_at) if review else {},
        "effect": effects.DESCRIPTIONS[Kind(application.kind)],
        "is_applicant": selectors.speaks_for_applicant(user, application),
        "is_transferee": registration.administers(user, application.transferee_id),
    }
    return render(request, template, context)
