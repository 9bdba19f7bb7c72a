"""Who may report on what. An operator may report on anything; a trader, on its participants' units."""

from datetime import datetime
from math import inf

from django.core.exceptions import PermissionDenied

from apps.core.models import User
from apps.forecasting.rules.plausibility import LARGEST_FLOW_OR_DEMAND_MW, unit_range
from apps.forecasting.rules.telemetry import Quantity, Source
from apps.network import selectors as network
from apps.network.models import Interconnector
from apps.registration import selectors as registration
from apps.registration.rules.units import RegisteredUnit, Schedule


class Reporter:
    """What one user may report on, and the values that each thing could have."""

    def __init__(self, by: User | None, at: datetime) -> None:
        self.acts_for_market = by is None or by.is_operator
        own = None if by is None or by.is_operator else registration.trading_participant_ids(by)
        self.units = registration.units_at(at, participants=own)
        self.network = {
            Source.REGION: set(network.region_ids()),
            Source.INTERCONNECTOR: set(Interconnector.objects.values_list("id", flat=True)),
        }

    def covers(self, source: Source, subject: str) -> bool:
        if source == Source.UNIT:
            return subject in self.units
        return self.acts_for_market and (source == Source.POINT or subject in self.network[source])

    def range_of(self, source: Source, subject: str, quantity: Quantity) -> tuple[float, float]:
        if source == Source.UNIT:
            return unit_range(self.units[subject], quantity)
        largest = inf if source == Source.POINT else LARGEST_FLOW_OR_DEMAND_MW
        return -largest, largest

    def subjects(self) -> set[str]:
        """The units and regions that the user may forecast."""
        return self.units.keys() | (self.network[Source.REGION] if self.acts_for_market else set())

    def farms(self) -> dict[str, RegisteredUnit]:
        return {duid: unit for duid, unit in self.units.items() if unit.schedule == Schedule.SEMI_SCHEDULED}

    def farm(self, duid: str) -> RegisteredUnit:
        if duid not in self.farms():
            raise PermissionDenied(f'There is no semi-scheduled unit "{duid}" that you trade for.')
        return self.units[duid]
