"""Steps that take a participant through default (NER 3.3.11, 3.15.21)."""

from datetime import datetime
from decimal import Decimal

from apps.prudentials.defaults import services
from apps.prudentials.defaults.models import CaseStep, DefaultEvent
from apps.prudentials.rules.defaults.grounds import Ground
from apps.sandbox.models import RunStep
from apps.sandbox.rules.scenarios.operator_steps import DefaultStep, LastResort
from apps.sandbox.rules.scenarios.steps import Guarantee, ResumePaying
from apps.sandbox.services import treasurers


def lodge_guarantee(step: Guarantee, row: RunStep, at: datetime) -> None:
    treasurers.lodge_guarantee(step.participant, Decimal(step.dollars), at)


def resume_paying(step: ResumePaying, row: RunStep, at: datetime) -> None:
    stops = row.run.steps.filter(kind="stop_paying", facts__participant=step.participant, until_at=None)
    stops.filter(number__lt=row.number).update(until_at=at)
    treasurers.pay_bills(at, on_time=False)
    treasurers.keep_up_support(at)


def call(step: DefaultStep, row: RunStep, at: datetime) -> None:
    notice = services.issue_call_notice(step.participant, at=at, by=None)
    row.outcome, row.link = f"It calls for ${notice.call_amount:,.2f}.", notice.get_absolute_url()


def record_administration(step: DefaultStep, row: RunStep, at: datetime) -> None:
    ground, detail = Ground.ADMINISTRATOR_APPOINTED, "Its directors have appointed an administrator."
    _note(row, services.record_default_event(step.participant, ground, detail, at=at, by=None))


def give_notice(step: DefaultStep, row: RunStep, at: datetime) -> None:
    _note(row, services.issue_default_notice(step.participant, at=at, by=None))


def suspend(step: DefaultStep, row: RunStep, at: datetime) -> None:
    _note(row, services.suspend(step.participant, "The default was not remedied in time.", at=at, by=None))


def appoint_last_resort(step: LastResort, row: RunStep, at: datetime) -> None:
    _note(row, services.appoint_last_resort(step.participant, step.retailer, at=at, by=None))


def lift(step: DefaultStep, row: RunStep, at: datetime) -> None:
    if DefaultEvent.objects.filter(case__participant=step.participant, remedied_at=None).exists():
        services.record_remedy(step.participant, "New owners have put the company in funds.", at=at, by=None)
    _note(row, services.lift_suspension(step.participant, at=at, by=None))


def _note(row: RunStep, taken: CaseStep) -> None:
    row.outcome, row.link = taken.text, taken.case.get_absolute_url()
