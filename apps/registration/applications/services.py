"""Lodging an application, and each party's acts on it."""

from collections.abc import Collection, Iterator
from datetime import datetime

import msgspec
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from apps.core import accounts, alerts, audit, market_time
from apps.core.business_days import business_days_after
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration import selectors as registration
from apps.registration.applications import effects, reviews, selectors, unit_reviews
from apps.registration.models import OPEN, Application, ApplicationStep, Participant
from apps.registration.models import ApplicationStatus as Status
from apps.registration.rules import notice, proposals
from apps.registration.rules.proposals import Deregistration, NewCategory, NewParticipant, NewUnit, Proposal, Transfer

APPLICATIONS_PER_MINUTE = 10
APPLICANT_TOKEN_DAYS = 90
MOST_OPEN = 50
MOST_STEPS = 100


@one_at_a_time()
def apply_with_new_account(company: NewParticipant, username: str, password: str, *, at: datetime) -> Application:
    """Makes the first administrator's sign-in and lodges the application, or does neither."""
    problems = [*reviews.new_participant_problems(company), *accounts.account_problems(username, password)]
    if problems:
        raise Invalid(problems)
    return lodge(company, None, at=at, by=accounts.create_user(username, password, at=at, by=None))


@one_at_a_time()
def apply_with_new_token(
    company: NewParticipant, username: str, password: str, *, at: datetime
) -> tuple[Application, str]:
    """Applies with a new account, and gives it a token by which a program can follow the application."""
    application = apply_with_new_account(company, username, password, at=at)
    user = application.applicant
    return application, accounts.issue_token(user, name="Application", days=APPLICANT_TOKEN_DAYS, at=at, by=user)


@one_at_a_time()
def lodge(proposal: Proposal, participant: Participant | None, *, at: datetime, by: User) -> Application:
    """`participant` is None for a new company."""
    _check_applicant(participant, by)
    application = Application(
        kind=proposals.kind_of(proposal),
        subject=_subject(proposal, participant),
        details=msgspec.json.decode(msgspec.json.encode(proposal)),
        applicant=by,
        participant=participant,
        lodged_at=at,
    )
    if problems := list(_lodging_problems(application, at)):
        raise Invalid(problems)
    if isinstance(proposal, NewUnit):
        application.details["schedule"] = unit_reviews.schedule_for(application, proposal, at)
    if isinstance(proposal, Transfer):
        application.transferee_id = proposal.to_participant
    status = Status.AWAITING_AGREEMENT if application.transferee_id else Status.AWAITING_DECISION
    return _step(application, "lodged", status, at=at, by=by)


@one_at_a_time()
def agree(application: Application, text: str = "", *, at: datetime, by: User) -> Application:
    """The participant that is to receive a unit agrees to the transfer."""
    if not registration.administers(by, application.transferee_id):
        raise PermissionDenied("Only an administrator of the unit's new holder can agree.")
    application = _locked(application, [Status.AWAITING_AGREEMENT])
    return _step(application, "agreed", Status.AWAITING_DECISION, text, at=at, by=by)


@one_at_a_time()
def answer(application: Application, text: str, *, at: datetime, by: User) -> Application:
    """The operator's time starts again."""
    if not selectors.speaks_for_applicant(by, application):
        raise PermissionDenied("Only the applicant's administrator can answer.")
    _require(text, "Write the answer.")
    application = _locked(application, [Status.AWAITING_ANSWER])
    return _step(application, "answered", Status.AWAITING_DECISION, text, at=at, by=by)


@one_at_a_time()
def withdraw(application: Application, text: str = "", *, at: datetime, by: User) -> Application:
    """Either party to a transfer may withdraw from it."""
    if not (selectors.speaks_for_applicant(by, application) or registration.administers(by, application.transferee_id)):
        raise PermissionDenied("Only the applicant's administrator can withdraw.")
    return _step(_locked(application, OPEN), "withdrawn", Status.WITHDRAWN, text, at=at, by=by)


@one_at_a_time()
def question(application: Application, text: str, *, at: datetime, by: User) -> Application:
    """The operator asks for more information, and their time stops."""
    _require(text, "Say what the applicant must provide.")
    application = _locked(application, [Status.AWAITING_DECISION])
    if application.steps.count() >= MOST_STEPS:
        raise Refused(f"An application has at most {MOST_STEPS} steps. Approve or refuse it.")
    return _step(application, "questioned", Status.AWAITING_ANSWER, text, at=at, by=by)


@one_at_a_time()
def refuse(application: Application, text: str, *, at: datetime, by: User) -> Application:
    _require(text, "Give the reasons for refusing.")
    return _step(_locked(application, OPEN), "refused", Status.REFUSED, text, at=at, by=by)


@one_at_a_time()
def approve(
    application: Application,
    text: str = "",
    *,
    conditions: str = "",
    accept_exceptions: bool = False,
    at: datetime,
    by: User,
) -> Application:
    """An unusual classification or short notice must be accepted in so many words, with reasons in `text`."""
    application = _locked(application, [Status.AWAITING_DECISION])
    review = selectors.review(application, at)
    if review.problems:
        raise Invalid(review.problems)
    if review.exceptions and not accept_exceptions:
        raise Invalid([Problem("accept_exceptions", one.detail, one.clause) for one in review.exceptions])
    if review.exceptions:
        _require(text, "Give your reasons for the exception.")
    application.conditions, application.effective_at = conditions, review.starts_at
    effects.carry_out(application, review.starts_at, at=at, by=by)
    record = [text, *(f"Exception accepted: {one.message}" for one in review.exceptions)]
    return _step(application, "approved", Status.APPROVED, "\n".join(record).strip(), at=at, by=by)


def _check_applicant(participant: Participant | None, by: User) -> None:
    waiting = Application.objects.filter(status__in=OPEN, participant=participant)
    if participant is None:
        if by.market_role or not by.has_usable_password():
            raise Refused("A company applies with the sign-in of its own first administrator. Sign out to make one.")
        if waiting.filter(applicant=by).exists():
            raise Refused("You already have a company's application open. Withdraw it, or wait for the decision.")
    elif not registration.administers(by, participant.id):
        raise PermissionDenied(f"You are not an administrator of {participant}.")
    elif waiting.count() >= MOST_OPEN:
        raise Refused(f"{participant} has {MOST_OPEN} applications open, which is the limit.")


def _subject(proposal: Proposal, participant: Participant | None) -> str:
    if isinstance(proposal, NewParticipant):
        return proposal.participant_id
    return str(participant) if isinstance(proposal, NewCategory | Deregistration) else proposal.duid


def _lodging_problems(application: Application, at: datetime) -> Iterator[Problem]:
    proposal, review = application.proposal, selectors.review(application, at)
    yield from review.problems
    if proposal.effective_at and market_time.interval_ending_by(proposal.effective_at) < at:
        yield Problem("effective_at", f"That has passed. The market time is {market_time.show(at)}.")
    if not proposal.reason:
        for exception in review.exceptions:
            yield Problem("reason", f"{exception.detail} Say why the operator should allow it.", exception.clause)
    rivals = reviews.others_open(application).filter(kind=application.kind, subject=application.subject)
    if rivals.exists() and not review.problems:
        field = next(name for name in ("participant_id", "duid", "categories") if hasattr(proposal, name))
        yield Problem(field, f"An application of this kind is already open for {application.subject}.")


def _require(text: str, complaint: str) -> None:
    if not text.strip():
        raise Invalid([Problem("text", complaint)])


def _locked(application: Application, statuses: Collection[Status]) -> Application:
    application = Application.objects.select_for_update().get(pk=application.pk)
    if application.status not in statuses:
        raise Conflict(f"That cannot be done while the application is {application.get_status_display().lower()}.")
    return application


def _step(
    application: Application, action: str, status: Status, text: str = "", *, at: datetime, by: User
) -> Application:
    """Records an act. The operator has an alert, and a time limit, for as long as a decision is awaited."""
    is_waiting = status == Status.AWAITING_DECISION
    due_date = business_days_after(market_time.in_market_time(at).date(), notice.DECISION_BUSINESS_DAYS)
    application.status, application.due_date = status, due_date if is_waiting else None
    application.save()
    ApplicationStep.objects.create(application=application, at=at, actor=by, action=action, text=text)
    audit.record(f"application.{action}", application.subject, at=at, by=by, application=application.pk, text=text)
    key = f"application-{application.pk}"
    if is_waiting:
        link = reverse("decide-application", args=[application.pk])
        alerts.raise_alert(key, f"{application} awaits a decision by {due_date}.", at=at, link=link)
    else:
        alerts.withdraw(key, at=at)
    return Application.objects.get(pk=application.pk)
