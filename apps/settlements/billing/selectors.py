"""Runs, statements and carried amounts. Only an operator's selectors give drafts."""

from datetime import date
from decimal import Decimal

import msgspec
from django.db.models import F, QuerySet, Sum

from apps.core.billing_time import week_start as start_of_week
from apps.core.models import User
from apps.registration.selectors import participants_of
from apps.settlements.billing.models import BillingRun, Carried, CarriedBilling, Statement, StatementLine
from apps.settlements.rules.billing.calendar import RunKind
from apps.settlements.rules.billing.checks import Check
from apps.settlements.rules.billing.statements import BilledLine


def runs() -> QuerySet[BillingRun]:
    """Newest first."""
    return BillingRun.objects.order_by("-week_start_date", "-id")


def drafts() -> QuerySet[BillingRun]:
    return BillingRun.objects.filter(issued_at=None).order_by(F("due_date").asc(nulls_first=True), "id")


def issued_runs(week_start: date) -> QuerySet[BillingRun]:
    return runs().filter(week_start_date=week_start, issued_at__isnull=False)


def last_issued(week_start: date) -> BillingRun | None:
    """The version of a week that no other has followed."""
    issued = issued_runs(week_start)
    return issued.exclude(pk__in=issued.filter(previous__isnull=False).values("previous")).first()


def checks_of(run: BillingRun) -> list[Check]:
    return msgspec.convert(run.checks, list[Check])


def statements() -> QuerySet[Statement]:
    """Newest week first, and its newest version first."""
    return Statement.objects.select_related("run").order_by(
        "-run__week_start_date", "-run__issued_at", "-run_id", "participant"
    )


def issued_statements() -> QuerySet[Statement]:
    return statements().filter(run__issued_at__isnull=False)


def statements_visible_to(user: User) -> QuerySet[Statement]:
    """A participant's own, once issued. An operator sees all, and drafts too."""
    return statements() if user.is_operator else issued_statements().filter(participant__in=participants_of(user))


def is_billed(day: date) -> bool:
    """Whether the final statements of a day's week are issued, and so are in the ledger."""
    return issued_runs(start_of_week(day)).filter(kind=RunKind.FINAL).exists()


def lines_of(run: BillingRun | None, participant: str | None = None) -> list[BilledLine]:
    if run is None:
        return []
    lines = StatementLine.objects.filter(statement__run=run).select_related("statement")
    if participant:
        lines = lines.filter(statement__participant=participant)
    return [line.as_billed(line.statement.participant_id) for line in lines]


def settled_amounts(week_start: date) -> dict[str, Decimal]:
    """Each participant's amount for a week as last issued: with GST, and without carried amounts."""
    run = last_issued(week_start)
    return {statement.participant_id: statement.week_amount for statement in run.statements.all()} if run else {}


def carried_waiting() -> QuerySet[Carried]:
    """Oldest first."""
    return Carried.objects.filter(billing__isnull=True).order_by("id")


def carried_pending() -> dict[str, Decimal]:
    """By participant, with GST. Interest on an adjustment is not known until it is billed."""
    sums = carried_waiting().order_by().values_list("participant").annotate(Sum("amount"), Sum("gst"))
    return {participant: amount + gst for participant, amount, gst in sums}


def coming_payments(participant: str, today: date) -> QuerySet[Statement]:
    """Final statements whose day of payment has not passed, soonest first."""
    finals = issued_statements().filter(participant=participant, run__kind=RunKind.FINAL)
    return finals.filter(run__payment_date__gte=today).exclude(total=0).order_by("run__payment_date", "id")


def weekly_amounts(participant: str, weeks: int) -> list[Statement]:
    """The last version of each of the latest weeks, oldest first."""
    latest: dict[date, Statement] = {}
    for statement in issued_statements().filter(participant=participant).iterator():
        if len(latest) == weeks:
            break
        latest.setdefault(statement.run.week_start_date, statement)
    return list(reversed(latest.values()))


def versions_of(statement: Statement, user: User) -> list[Statement]:
    """A participant's statements for one week, oldest first and drafts last."""
    same = {"participant": statement.participant_id, "run__week_start_date": statement.run.week_start_date}
    in_order = (F("run__issued_at").asc(nulls_last=True), F("run__previous").asc(nulls_first=True), "run_id")
    return list(statements_visible_to(user).filter(**same).order_by(*in_order))


def version_to_compare(statement: Statement, versions: list[Statement], named_id: str) -> Statement | None:
    """The one named, or else the one before, or else the one after."""
    others = [version for version in versions if version != statement]
    if named_id:
        return next((version for version in others if str(version.pk) == named_id), None)
    before = [version for version in others if version.run_id == statement.run.previous_id]
    return next(iter(before + others), None)


def carried_into(revision: Statement) -> Statement | None:
    """The final statement that billed a revision's adjustment."""
    billed = CarriedBilling.objects.filter(carried__revision=revision)
    return issued_statements().filter(pk__in=billed.values("statement")).first()
