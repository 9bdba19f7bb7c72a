"""What the market trades, and the kinds of plant that trade it. Names are spelled as in AEMO's data."""

from decimal import Decimal
from enum import StrEnum

from apps.core.frozen import Frozen

BANDS = 10


class Service(StrEnum):
    """Energy, and the ten frequency control ancillary services (FCAS, NER 3.11.2)."""

    ENERGY = "ENERGY"
    RAISE1SEC = "RAISE1SEC"
    RAISE6SEC = "RAISE6SEC"
    RAISE60SEC = "RAISE60SEC"
    RAISE5MIN = "RAISE5MIN"
    RAISEREG = "RAISEREG"
    LOWER1SEC = "LOWER1SEC"
    LOWER6SEC = "LOWER6SEC"
    LOWER60SEC = "LOWER60SEC"
    LOWER5MIN = "LOWER5MIN"
    LOWERREG = "LOWERREG"

    @property
    def label(self) -> str:
        """The name for people: "Raise 6 s"."""
        if self is Service.ENERGY:
            return "Energy"
        side, speed = self.value[:5], self.value[5:]
        speed = speed.replace("SEC", " s").replace("MIN", " min").replace("REG", "regulation")
        return f"{side.title()} {speed}"


FCAS: tuple[Service, ...] = tuple(service for service in Service if service is not Service.ENERGY)
REGULATION = (Service.RAISEREG, Service.LOWERREG)
CONTINGENCY = tuple(service for service in FCAS if service not in REGULATION)
RAISE_SERVICES = tuple(service for service in FCAS if service.startswith("RAISE"))


class Direction(StrEnum):
    """The side of a unit that a bid is for. BIDIRECTIONAL is a contingency bid on net output."""

    GEN = "GEN"
    LOAD = "LOAD"
    BIDIRECTIONAL = "BIDIRECTIONAL"


class UnitKind(StrEnum):
    """A LINK is one direction of a market network service; the engine sees it on its interconnector."""

    GENERATOR = "GENERATOR"
    LOAD = "LOAD"
    BIDIRECTIONAL = "BIDIRECTIONAL"
    LINK = "LINK"


class PriceLimits(Frozen, frozen=True):
    """The market floor price and price cap, $/MWh (NER 3.9.4, 3.9.6)."""

    floor: Decimal
    cap: Decimal
