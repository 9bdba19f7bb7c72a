import pytest

from apps.core.products import UnitKind
from apps.network.models import ConnectionPoint
from apps.registration import services as registration
from apps.registration.models import Participant
from apps.registration.rules.units import Capability, Fuel, Schedule
from tests.markets import LONG_AGO, SET_UP, measure
from tests.reserves.steps import declare_shortage


@pytest.fixture
def short(market):
    """NORTH lacks reserve, and ALPHA has a 60 MW unit there that has never bid."""
    declare_shortage()
    unit = registration.add_unit("DIESEL", "Diesel", UnitKind.GENERATOR, Fuel.LIQUID, **SET_UP)
    alpha, point = Participant.objects.get(pk="ALPHA"), ConnectionPoint.objects.get(pk="CP-COAL")
    registration.register_unit(
        unit, alpha, point, Schedule.SCHEDULED, Capability(20, 60), valid_from_at=LONG_AGO, **SET_UP
    )
    measure("DIESEL", 60)
