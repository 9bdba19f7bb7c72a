"""Which reallocations there are, what they move, and what a user may do with one."""

from datetime import date, datetime
from decimal import Decimal

from django.db.models import Case, F, Q, QuerySet, Value, When

from apps.core.billing_time import DAY, WEEK, day_at, day_start
from apps.core.models import User
from apps.dispatch.selectors.runs import current_prices
from apps.registration import selectors as registration
from apps.settlements.reallocations.models import PENDING, Reallocation, Standing
from apps.settlements.rules import reallocation as rules
from apps.settlements.rules.reallocation import DayOfReallocation, Terms
from apps.settlements.rules.reallocation_value import Valuation, likely_value


def on_day(day: date) -> list[DayOfReallocation]:
    """What registered requests move on a billing day, past or to come."""
    return on_days(day, day)[day]


def on_days(first: date, last: date) -> dict[date, list[DayOfReallocation]]:
    """`on_day` for each day of a range, in one query."""
    registered = Reallocation.objects.exclude(registered_at=None).filter(first_day__lte=last, last_day__gte=first)
    found: dict[date, list[DayOfReallocation]] = {first + n * DAY: [] for n in range((last - first).days + 1)}
    for each in registered.select_related("reverses").order_by("pk"):
        for day, listed in found.items():
            if moved := rules.on_day(each.pk, each.terms, day, each.ends_at):
                listed.append(moved)
    return found


def with_stage(at: datetime) -> QuerySet[Reallocation]:
    """Every request, with a `stage`: its status, unless time has overtaken that."""
    stage = Case(
        When(status=Standing.PROPOSED, agree_by_at__lte=at, then=Value(Standing.LAPSED.value)),
        When(status=Standing.REGISTERED, last_day__lt=day_at(at), then=Value(Standing.COMPLETED.value)),
        default=F("status"),
    )
    return Reallocation.objects.annotate(stage=stage)


def of_participants(participant_ids: list[str], at: datetime) -> QuerySet[Reallocation]:
    return with_stage(at).filter(Q(credited__in=participant_ids) | Q(debited__in=participant_ids))


def visible_to(user: User, at: datetime) -> QuerySet[Reallocation]:
    return of_participants(registration.visible_participant_ids(user), at).select_related("reverses")


def live_reversal(reallocation: Reallocation, at: datetime) -> Reallocation | None:
    stages = (*PENDING, Standing.REGISTERED, Standing.COMPLETED)
    return with_stage(at).filter(Q(stage__in=stages), reverses=reallocation).first()


def actions_open_to(user: User, reallocation: Reallocation, at: datetime) -> list[str]:
    stage = reallocation.standing
    own = set(registration.trading_participant_ids(user)) & set(reallocation.parties)
    is_reversible = reallocation.registered_at and not reallocation.reverses_id and not live_reversal(reallocation, at)
    offered = {
        "agree": stage == Standing.PROPOSED and reallocation.counterparty_id in own,
        "decline": stage == Standing.PROPOSED and reallocation.counterparty_id in own,
        "withdraw": (stage == Standing.PROPOSED and reallocation.proposer_id in own)
        or (stage == Standing.AGREED and own),
        "register": stage == Standing.AGREED and user.is_operator,
        "refuse": stage == Standing.AGREED and user.is_operator,
        "terminate": stage == Standing.REGISTERED and own - {reallocation.termination_asked_by_id},
        "deregister": stage == Standing.REGISTERED and user.is_operator,
        "reverse": own and is_reversible,
    }
    return [action for action, is_open in offered.items() if is_open]


def valuation(terms: Terms, at: datetime, ends_at: datetime | None = None) -> Valuation:
    """At spot prices where there are any, and otherwise at those of the last seven days."""
    known = _prices(terms.region, day_start(terms.first_day), day_start(terms.last_day + DAY))
    return likely_value(terms, known, _prices(terms.region, at - WEEK, at), ends_at)


def _prices(region: str, after: datetime, until: datetime) -> dict[datetime, Decimal]:
    prices = current_prices().filter(region=region, interval_end_at__gt=after, interval_end_at__lte=until)
    return dict(prices.values_list("interval_end_at", "energy"))
