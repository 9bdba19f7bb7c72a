"""Applications to aggregate, and the register of aggregates (NER 3.8.3(h))."""

from collections.abc import Collection
from datetime import date, datetime

import msgspec
from django.db.models import Case, F, Q, QuerySet, TextChoices, Value, When

from apps.core import market_time
from apps.core.models import AuditEntry, User
from apps.core.products import UnitKind
from apps.network.models import LossFactor
from apps.network.rules.factors import Factors
from apps.registration import selectors as registration
from apps.registration.aggregation.models import Aggregation, AggregationStatus
from apps.registration.models import UnitRegistration
from apps.registration.rules import aggregation as rules
from apps.registration.rules.aggregation import Check, Member


class Stage(TextChoices):
    PENDING = "pending", "Awaiting decision"
    OVERDUE = "overdue"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"
    APPROVED = "approved"
    IN_FORCE = "in_force", "In force"
    ENDED = "ended"


def aggregations(at: datetime) -> QuerySet[Aggregation]:
    """Every application, with the `stage` that it has reached."""
    today, trading_date = market_time.in_market_time(at).date(), market_time.trading_date_at(at)
    stage = Case(
        When(status=AggregationStatus.PENDING, due_date__lt=today, then=Value(Stage.OVERDUE)),
        When(~Q(status=AggregationStatus.APPROVED), then=F("status")),
        When(Q(end_date__lte=trading_date) | Q(end_date=F("start_date")), then=Value(Stage.ENDED)),
        When(start_date__lte=trading_date, then=Value(Stage.IN_FORCE)),
        default=Value(Stage.APPROVED),
    )
    return Aggregation.objects.annotate(stage=stage).prefetch_related("units")


def visible_to(user: User, at: datetime) -> QuerySet[Aggregation]:
    return aggregations(at).filter(participant__in=registration.visible_participant_ids(user))


def register(at: datetime) -> QuerySet[Aggregation]:
    """Those that were, are or will be in force."""
    return aggregations(at).filter(status=AggregationStatus.APPROVED).exclude(end_date=F("start_date"))


def unended(trading_date: date) -> QuerySet[Aggregation]:
    """The applications and approvals that could hold their members on or after a trading day."""
    live = Aggregation.objects.filter(status__in=[AggregationStatus.PENDING, AggregationStatus.APPROVED])
    return live.filter(Q(end_date=None) | Q(end_date__gt=trading_date) & Q(end_date__gt=F("start_date")))


def members_at(duids: Collection[str], at: datetime) -> list[Member]:
    """Those of the units that are registered at an instant."""
    units = registration.units_at(at)
    held = UnitRegistration.objects.at(at).filter(unit__in=duids).select_related("unit").order_by("unit")
    rows = LossFactor.objects.at(at).values_list("connection_point", "generation", "load", "distribution")
    factors = {point: Factors(*values) for point, *values in rows}
    return [
        Member(units[each.unit_id], each.connection_point_id, _site(each), factors[each.connection_point_id])
        for each in held
    ]


def _site(held: UnitRegistration) -> str:
    near = held.unit.station or held.connection_point_id
    return f"{near} over {held.unit.interconnector_id}" if held.unit.kind == UnitKind.LINK else near


def members_of(aggregation: Aggregation) -> list[Member]:
    """As they will stand on its start date or, once it is decided, as they stood then."""
    recorded = msgspec.convert(aggregation.members, list[Member])
    if aggregation.status != AggregationStatus.PENDING:
        return recorded
    present = members_at([member.unit.duid for member in recorded], aggregation.start_at)
    return present if len(present) == len(recorded) else recorded


def checks_of(aggregation: Aggregation) -> list[Check]:
    if aggregation.status == AggregationStatus.PENDING:
        return rules.checks(members_of(aggregation))
    return msgspec.convert(aggregation.checks, list[Check])


def history(aggregation: Aggregation) -> QuerySet[AuditEntry]:
    entries = AuditEntry.objects.filter(action__startswith="aggregation.", subject=str(aggregation))
    return entries.select_related("actor").order_by("id")


def acts_for(user: User, aggregation: Aggregation) -> bool:
    """Whether a user may withdraw or end it for the applicant."""
    return aggregation.participant_id in registration.trading_participant_ids(user)
