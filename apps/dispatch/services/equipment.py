"""Network providers' outages, which invoke the sets tied to their equipment (NER 3.7.2(e), 3.7.3(g))."""

from datetime import datetime

from django.urls import reverse

from apps.core import alerts, audit, market_time
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import User
from apps.core.tables.reading import plain
from apps.core.transactions import one_at_a_time
from apps.dispatch.models import ConstraintSet, EquipmentTie
from apps.dispatch.selectors import equipment as selectors
from apps.dispatch.selectors.constraints import earliest_change
from apps.dispatch.services import invocations
from apps.network.models import Outage
from apps.network.outages import selectors as planned
from apps.network.outages import services as outages


@one_at_a_time()
def enter_outage(
    provider: str,
    equipment: str,
    reason: str,
    start_at: datetime | None = None,
    end_at: datetime | None = None,
    *,
    at: datetime,
    by: User | None,
) -> Outage:
    """Names match whatever their case and punctuation. If no set is tied to this one, the operator is alerted."""
    _check_provider(provider, at)
    outage = outages.enter(equipment, reason, start_at, end_at, provider=provider, at=at, by=by)
    ties = _ties_to(provider, equipment)
    for one in ties:
        _invoke(one, outage, at, by)
    if not ties:
        message = (
            f"{provider} takes {equipment} out of service from {market_time.show(outage.start_at)}, "
            "and no constraint set is tied to it."
        )
        alerts.raise_alert(outages.alert_key(outage.pk), message, at=at, link=reverse("equipment-ties"))
    return outage


@one_at_a_time()
def tie(provider: str, equipment: str, set_id: str, *, at: datetime, by: User | None) -> EquipmentTie:
    """The set will apply during each of the provider's outages of the equipment, including those already entered."""
    _check_provider(provider, at)
    if not ConstraintSet.objects.select_for_update().filter(id=set_id).first():
        raise Invalid([Problem("set_id", f'There is no set "{set_id}".')])
    if any(other.constraint_set_id == set_id for other in _ties_to(provider, equipment)):
        raise Refused(f"{set_id} is already tied to {equipment}.")
    made = EquipmentTie.objects.create(provider_id=provider, equipment=equipment, constraint_set_id=set_id)
    audit.record("equipment.tied", equipment, at=at, by=by, provider=provider, set_id=set_id)
    for outage in planned.unfinished_at(earliest_change(at)).filter(provider=provider):
        if plain(outage.equipment) == plain(equipment):
            _invoke(made, outage, at, by)
    return made


@one_at_a_time()
def untie(tie_id: int, *, at: datetime, by: User | None) -> None:
    """Outages that are already entered keep the set, until the operator revokes it from them."""
    for one in EquipmentTie.objects.select_for_update().filter(pk=tie_id):
        details = {"provider": one.provider_id, "set_id": one.constraint_set_id}
        audit.record("equipment.untied", one.equipment, at=at, by=by, **details)
        one.delete()


def _check_provider(provider: str, at: datetime) -> None:
    if provider not in selectors.provider_ids(at):
        raise Invalid([Problem("provider", f"{provider} is not registered as a network service provider.", "3.7.2(e)")])


def _ties_to(provider: str, equipment: str) -> list[EquipmentTie]:
    return [one for one in selectors.ties().filter(provider=provider) if plain(one.equipment) == plain(equipment)]


def _invoke(tie: EquipmentTie, outage: Outage, at: datetime, by: User | None) -> None:
    if not outage.invocations.filter(constraint_set=tie.constraint_set_id, valid_to_at=None).exists():
        invocations.invoke(tie.constraint_set_id, outage_id=outage.pk, reason=f"Tied to {tie.equipment}", at=at, by=by)
