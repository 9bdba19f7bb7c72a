from datetime import date

from django.db.models import Q, QuerySet

from apps.core.billing_time import day_at
from apps.core.models import User
from apps.registration.selectors import participants_of, trading_participant_ids, visible_participant_ids
from apps.settlements.billing import selectors as billing
from apps.settlements.billing.models import Statement
from apps.settlements.disputes.models import Dispute, Recalculation
from apps.settlements.rules.billing.calendar import REVISION_30, RunKind
from apps.settlements.rules.payments import disputes as rules


def disputes() -> QuerySet[Dispute]:
    """Newest first."""
    return Dispute.objects.select_related("statement__run").order_by("-id")


def visible_to(user: User) -> QuerySet[Dispute]:
    """Those that a user's participants raised or are joined to. An operator sees all."""
    if user.is_operator:
        return disputes()
    own = participants_of(user)
    joined = Dispute.objects.filter(joined__in=own).values("pk")
    return disputes().filter(Q(statement__participant__in=own) | Q(pk__in=joined))


def disputable_statements(user: User) -> QuerySet[Statement]:
    return billing.issued_statements().filter(participant__in=visible_participant_ids(user))


def parties(dispute: Dispute) -> list[str]:
    """The disputant first."""
    return [dispute.disputant, *dispute.joined.values_list("pk", flat=True)]


def party_of(user: User, dispute: Dispute) -> str | None:
    """The party for which a user may speak."""
    trades_for = trading_participant_ids(user)
    return next((name for name in parties(dispute) if name in trades_for), None)


def sees_amounts(user: User, dispute: Dispute) -> bool:
    """A joined participant reads the thread, but not the disputant's figures."""
    return dispute.disputant in visible_participant_ids(user)


def last_recalculation(dispute: Dispute) -> Recalculation | None:
    return dispute.recalculations.order_by("id").last()


def limits(statement: Statement) -> dict[date, rules.Limit]:
    """By the week that may be disputed: a statement's own, then each whose adjustment it carries.

    A revised statement has none: it is disputed through the week's final, or the final that carries its adjustment.
    """
    run = statement.run
    if run.kind == RunKind.PRELIMINARY:
        return {run.week_start_date: rules.preliminary_limit(run.week_end_date)}
    if run.kind != RunKind.FINAL or not run.issued_at:
        return {}
    adjusted = statement.lines.filter(carried__revision__isnull=False)
    weeks = sorted(set(adjusted.values_list("carried__revision__run__week_start_date", flat=True)))
    own = {run.week_start_date: rules.final_limit(run.week_end_date)}
    return own | dict.fromkeys(weeks, rules.adjustment_limit(day_at(run.issued_at)))


def has_routine_left(week_start: date) -> bool:
    return not billing.issued_runs(week_start).filter(kind=REVISION_30.kind, number=REVISION_30.number).exists()
