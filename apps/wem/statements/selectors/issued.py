"""Statements and contracts as stored."""

from django.db.models import QuerySet

from apps.core.models import User
from apps.registration.selectors import visible_participant_ids
from apps.wem.rules.statements.lines import Line
from apps.wem.rules.statements.periods import Period
from apps.wem.statements.models import ReserveContract, Run, Statement


def statements() -> QuerySet[Statement]:
    """Newest run first."""
    return Statement.objects.select_related("run", "payment").order_by("-run_id", "participant_id")


def visible_to(user: User) -> QuerySet[Statement]:
    return statements().filter(participant__in=visible_participant_ids(user))


def versions_of(statement: Statement) -> list[Statement]:
    """The participant's statements for the same period, oldest first."""
    same = statements().filter(run__cycle=statement.run.cycle, run__first_day=statement.run.first_day)
    return list(same.filter(participant=statement.participant_id).order_by("run_id"))


def latest_run(period: Period) -> Run | None:
    return Run.objects.filter(cycle=period.cycle, first_day=period.first_day).order_by("version").last()


def lines_of(run: Run | None) -> dict[str, list[Line]]:
    return {each.participant_id: each.lines for each in run.statements.order_by("participant_id")} if run else {}


def contracts() -> QuerySet[ReserveContract]:
    """Newest first, withdrawn or not."""
    return ReserveContract.objects.order_by("-id")
