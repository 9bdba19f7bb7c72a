"""The facilities of a simulated WEM."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

import msgspec
from msgspec.structs import replace

from apps.core.frozen import Frozen
from apps.sandbox.rules import data
from apps.wem.rules.standing import ZERO, Facility, Kind

CREDITED = {
    Kind.SCHEDULED_GENERATOR: Decimal("0.95"),
    Kind.NON_SCHEDULED_GENERATOR: Decimal("0.2"),
    Kind.DEMAND_SIDE_PROGRAMME: Decimal(1),
}


class Plant(Frozen, frozen=True):
    """A facility with what only its owner knows. `supplier` sells to a load bilaterally."""

    facility: Facility
    price: float = 0.0
    lfas_mw: Decimal = ZERO
    supplier: str = ""


@dataclass(frozen=True, eq=False)
class World:
    seed: int
    plants: Mapping[str, Plant]

    @property
    def holder(self) -> str:
        return next(each.facility.participant for each in self.plants.values() if each.facility.in_portfolio)

    def of_kind(self, *kinds: Kind) -> list[Facility]:
        return [each.facility for each in self.plants.values() if each.facility.kind in kinds]

    def still_held(self, registered: Mapping[str, Facility]) -> list[Plant]:
        """With a day's standing data, and without any that has been retired or sold."""
        return [
            replace(plant, facility=registered[code])
            for code, plant in self.plants.items()
            if code in registered and registered[code].participant == plant.facility.participant
        ]


def participants() -> dict[str, str]:
    return data.toml_table("wem_participants.toml")


@cache
def demo_world(seed: int) -> World:
    return World(seed, {row["code"]: _plant(row) for row in data.csv_rows("wem_facilities.csv")})


def _plant(row: dict[str, str]) -> Plant:
    private: dict[str, object] = {name: row.pop(name) for name in ("price", "lfas_mw", "supplier") if name in row}
    facility = replace(msgspec.convert(row, Facility, strict=False), provides_lfas="lfas_mw" in private)
    return msgspec.convert({"facility": msgspec.to_builtins(credited(facility)), **private}, Plant, strict=False)


def credited(facility: Facility) -> Facility:
    """With capacity credits. A wind or solar farm has no obligation for them."""
    credits_mw = facility.capacity_mw * CREDITED.get(facility.kind, ZERO)
    obligation_mw = ZERO if facility.kind == Kind.NON_SCHEDULED_GENERATOR else credits_mw
    return replace(facility, capacity_credits_mw=credits_mw, obligation_mw=obligation_mw)
