from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, QuerySet

from apps.core.models import User
from apps.core.money import ZERO
from apps.interventions.rules.support import tendering
from apps.interventions.support.models import Need, Tender
from apps.registration.selectors import participants_of


class Assessment(NamedTuple):
    conforming: list[Tender]
    competition: tendering.Competition
    must_negotiate: bool
    least_cost_ids: tuple[int, ...]
    least_annual_cost: Decimal


def visible_to(user: User, at: datetime) -> QuerySet[Tender]:
    """A participant's own. The operator sees those that stood at the close, and none before it."""
    visible = Q(participant__in=participants_of(user))
    if user.is_operator:
        visible |= Q(need__closes_at__lte=at, withdrawn_at=None)
    return Tender.objects.filter(visible).select_related("need", "agreement").prefetch_related("terms")


def assess(need: Need) -> Assessment:
    """On standing terms. Only network support has the competitiveness test (NER 3.11.5(h))."""
    conforming = list(need.tenders.filter(withdrawn_at=None, fault="").prefetch_related("terms"))
    offers = [tendering.Offer(each.pk, each.participant_id, each.quantity, each.annual_cost) for each in conforming]
    competition, ids = tendering.competition(offers, need.quantity), tendering.least_cost(offers, need.quantity)
    cost = sum((offer.annual_cost for offer in offers if offer.id in ids), ZERO)
    return Assessment(conforming, competition, need.is_network_support and not competition.is_competitive, ids, cost)
