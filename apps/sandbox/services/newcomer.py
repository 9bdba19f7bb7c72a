"""A company that has just joined the demo, and whose first unit awaits the operator's decision."""

from datetime import datetime
from decimal import Decimal

from apps.core.models import User
from apps.core.products import UnitKind
from apps.network import services as network
from apps.registration.applications import services as applications
from apps.registration.rules.categories import Category
from apps.registration.rules.proposals import NewParticipant, NewUnit
from apps.registration.rules.units import Capability, Fuel
from apps.sandbox.services.sign_ins import ADMINISTRATOR

COMPANY = NewParticipant(
    participant_id="NUMBAT",
    name="Numbat Community Energy",
    email="registration@numbat.example",
    categories=(Category.GENERATOR, Category.CUSTOMER),
    is_resident=True,
    is_not_immune=True,
    can_be_sued=True,
)
SOLAR_FARM = NewUnit(
    duid="NUMBATSF1",
    name="Numbat Solar Farm",
    unit_kind=UnitKind.GENERATOR,
    fuel=Fuel.SOLAR,
    connection_point="CP_NUMBATSF1",
    capability=Capability(max_ramp_mw_per_min=6, generation_mw=18),
    emission_factor=0,
)
CONDITIONS = "Tell the operator before taking on retail customers."


def arrive(at: datetime) -> None:
    administrator, operator = User.objects.get(username=ADMINISTRATOR), User.objects.get(username="operator")
    application = applications.lodge(COMPANY, None, at=at, by=administrator)
    approved = applications.approve(application, conditions=CONDITIONS, at=at, by=operator)
    point = network.add_connection_point(SOLAR_FARM.connection_point, "SA1", at=at, by=None)
    network.set_loss_factor(point, Decimal("0.97"), valid_from_at=at, at=at, by=None)
    applications.lodge(SOLAR_FARM, approved.participant, at=at, by=administrator)
