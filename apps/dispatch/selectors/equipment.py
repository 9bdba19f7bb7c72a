"""Network providers' outages, and the sets that are tied to their equipment."""

from datetime import datetime

from django.db.models import Exists, OuterRef, QuerySet

from apps.core.models import User
from apps.dispatch.models import EquipmentTie, Invocation
from apps.network.models import Outage
from apps.network.outages import selectors as outages
from apps.registration import selectors as registration
from apps.registration.models import CategoryRegistration
from apps.registration.rules.categories import Category


def provider_ids(at: datetime) -> list[str]:
    held = CategoryRegistration.objects.at(at).filter(category=Category.NETWORK_SERVICE_PROVIDER)
    return list(held.order_by("participant").values_list("participant", flat=True))


def providers_acted_for(user: User, at: datetime) -> list[str]:
    return sorted(set(provider_ids(at)) & set(registration.trading_participant_ids(user)))


def outages_of(user: User, at: datetime) -> QuerySet[Outage]:
    """Those of the participants in which a user has any role."""
    return outages.outages(at).filter(provider__in=registration.participants_of(user).values("id"))


def ties() -> QuerySet[EquipmentTie]:
    return EquipmentTie.objects.order_by("provider", "equipment", "constraint_set")


def ties_of(user: User) -> QuerySet[EquipmentTie]:
    return ties().filter(provider__in=registration.participants_of(user))


def outages_without_a_set(at: datetime) -> QuerySet[Outage]:
    """Providers' outages, on or to come, that limit nothing."""
    has_set = Exists(Invocation.objects.filter(outage=OuterRef("pk"), valid_to_at=None))
    return outages.unfinished_at(at).exclude(provider="").exclude(has_set)
