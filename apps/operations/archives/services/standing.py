"""Brings the network and the register into line with the archives, adding only what they lack."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import msgspec

from apps.core.dated import Dated
from apps.core.errors import Refused
from apps.core.models import User
from apps.core.products import UnitKind
from apps.core.transactions import one_at_a_time
from apps.network import services as network
from apps.network.models import ConnectionPoint, Interconnector, Region
from apps.network.rules.losses import LossEquation
from apps.operations.archives.rules.fleet import Holding, Plant
from apps.operations.archives.rules.grid import REGION_NAMES, Line
from apps.operations.archives.rules.history import FOR_EVER, Version, starts_needed
from apps.operations.archives.rules.records import Content
from apps.registration import descriptions
from apps.registration import services as registration
from apps.registration.models import Participant, Unit
from apps.registration.rules.categories import Category
from apps.registration.rules.units import Capability, Schedule

CATEGORIES = {
    UnitKind.GENERATOR: Category.GENERATOR,
    UnitKind.LOAD: Category.CUSTOMER,
    UnitKind.BIDIRECTIONAL: Category.BIDIRECTIONAL_PROVIDER,
    UnitKind.LINK: Category.NETWORK_SERVICE_PROVIDER,
}


@dataclass
class Builder:
    """Nothing changes before `dispatched_to`. What a service refuses is left out whole, with a warning."""

    at: datetime
    by: User | None
    dispatched_to: datetime | None
    warnings: list[str] = field(default_factory=list)

    def add_regions(self, region_ids: Iterable[str]) -> None:
        for region in sorted(set(region_ids) - set(Region.objects.values_list("id", flat=True))):
            network.add_region(region, REGION_NAMES.get(region, region), at=self.at, by=self.by)

    def add_line(self, line: Line) -> None:
        if line.ratings:
            self._or_warn(line.id, lambda: self._add_line(line))
        else:
            self.warnings.append(f"{line.id} was left out, because its limits (INTERCONNECTORCONSTRAINT) are not held.")

    def add_plant(self, plant: Plant) -> None:
        self._or_warn(plant.duid, lambda: self._add_plant(plant))

    @one_at_a_time()
    def add_participants(self, plants: Sequence[Plant], named: dict[str, Content]) -> None:
        """The registration list has no ids, so its name for a unit's owner goes to the unit's last holder."""
        categories = defaultdict(set)
        names: dict[str, str] = {}
        for plant in plants:
            for holding in plant.holdings:
                only_fcas = holding.schedule == Schedule.NON_SCHEDULED and plant.kind == UnitKind.LOAD
                category = Category.ANCILLARY_SERVICE_PROVIDER if only_fcas else CATEGORIES[plant.kind]
                categories[holding.participant].add(category)
            if plant.holdings and plant.owner_name:
                names.setdefault(plant.holdings[-1].participant, plant.owner_name)
        held = Participant.objects.in_bulk()
        for owner, its_categories in sorted(categories.items()):
            name = named.get(owner, {}).get("NAME") or names.get(owner, owner)
            if owner not in held:
                registration.add_participant(owner, name, categories=its_categories, at=self.at, by=self.by)
            else:
                descriptions.rename_participant(held[owner], name, at=self.at, by=self.by)

    def _or_warn(self, name: str, write: Callable[[], None]) -> None:
        try:
            with one_at_a_time():
                write()
        except Refused as refusal:
            self.warnings.append(f"{name} was left out. {refusal}")

    def _add_line(self, line: Line) -> None:
        held = Interconnector.objects.filter(id=line.id).first() or network.add_interconnector(
            line.id, line.name, line.from_region, line.to_region, regulated=line.regulated, at=self.at, by=self.by
        )
        for rating in line.ratings:
            for start in self._starts(held.ratings.all(), _rating_facts, rating):
                network.rate_interconnector(held, *rating.facts, valid_from_at=start, at=self.at, by=self.by)

    def _add_plant(self, plant: Plant) -> None:
        unit = self._unit(plant)
        following = {holding.start for holding in plant.holdings}
        for holding in plant.holdings:
            self._register(unit, holding, ends=holding.end < FOR_EVER and holding.end not in following)

    def _unit(self, plant: Plant) -> Unit:
        details: dict[str, Any] = {"station": plant.name, "emission_factor": plant.emission_factor}
        details |= {"name": plant.name, "kind": plant.kind, "fuel": plant.fuel, "at": self.at, "by": self.by}
        if unit := Unit.objects.filter(duid=plant.duid).first():
            descriptions.describe_unit(unit, **details)
            return unit
        line = Interconnector.objects.filter(id=plant.interconnector or "").first()
        return registration.add_unit(plant.duid, interconnector=line, **details)

    def _register(self, unit: Unit, holding: Holding, *, ends: bool) -> None:
        point = self._point(holding)
        facts = (holding.participant, point.id, holding.schedule, holding.capability, holding.is_market, False)

        def held_facts(held: Any) -> tuple[object, ...]:
            capability = msgspec.convert(held.capability, Capability)
            overruns = ends and (held.valid_to_at or FOR_EVER) > holding.end
            return held.participant_id, held.connection_point_id, held.schedule, capability, held.is_market, overruns

        for start in self._starts(unit.registrations.all(), held_facts, Version(holding.start, holding.end, facts)):
            registration.register_unit(
                unit,
                Participant.objects.get(id=holding.participant),
                point,
                holding.schedule,
                holding.capability,
                is_market=holding.is_market,
                valid_from_at=start,
                valid_to_at=holding.end if holding.end < FOR_EVER else None,
                at=self.at,
                by=self.by,
            )

    def _point(self, holding: Holding) -> ConnectionPoint:
        point = ConnectionPoint.objects.filter(id=holding.point).first()
        point = point or network.add_connection_point(holding.point, holding.region, at=self.at, by=self.by)
        generation, load, distribution = holding.loss_factors
        wanted = Version(holding.start, holding.end, holding.loss_factors)
        for start in self._starts(point.loss_factors.all(), _loss_facts, wanted):
            network.set_loss_factor(
                point, generation, load=load, distribution=distribution, valid_from_at=start, at=self.at, by=self.by
            )
        return point

    def _starts(
        self, rows: Iterable[Dated], facts_of: Callable[[Any], tuple[object, ...]], wanted: Version
    ) -> list[datetime]:
        held = [Version(row.valid_from_at, row.valid_to_at or FOR_EVER, facts_of(row)) for row in rows]
        return sorted(starts_needed(held, wanted, self.dispatched_to))


def _rating_facts(held: Any) -> tuple[object, ...]:
    return held.min_mw, held.max_mw, msgspec.convert(held.loss_equation, LossEquation)


def _loss_facts(held: Any) -> tuple[object, ...]:
    return held.generation, held.load, held.distribution
