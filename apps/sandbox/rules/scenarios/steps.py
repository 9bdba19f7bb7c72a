"""What every step of a scenario has, and the steps that change the world or move the clock."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta, structs

from apps.core.frozen import Frozen

Words = Annotated[str, Meta(max_length=200)]
Megawatts = Annotated[int, Meta(ge=1, le=10_000)]
Dollars = Annotated[int, Meta(ge=1, le=1_000_000_000)]
DESTINATIONS = {
    "today": "later in the day",
    "tomorrow": "the next day",
    "statements": "the issue of the week's final statements",
    "payment_day": "the week's payment day",
}


class Step(Frozen, frozen=True, kw_only=True, forbid_unknown_fields=True, tag_field="do"):
    """It is taken when the clock next shows `at`, or else with the step before.

    Most steps are taken as their interval starts. One that `needs_books` waits for settlement to catch up.
    """

    at: str = ""
    note: Words = ""

    says: ClassVar[str]
    is_operators: ClassVar[bool] = False
    needs_books: ClassVar[bool] = False

    @property
    def kind(self) -> str:
        return str(self.__struct_config__.tag)

    def __str__(self) -> str:
        return self.says.format_map(structs.asdict(self))


class Lasting(Step, frozen=True, kw_only=True):
    """It lasts until the clock next shows `until`, or else until the scenario ends."""

    until: str = ""


class Weather(Lasting, frozen=True, kw_only=True):
    region: str
    ramp_minutes: Annotated[int, Meta(ge=5, le=360)] = 60
    foreseen: bool = True


class Temperature(Weather, frozen=True, kw_only=True, tag="temperature"):
    peak_c: Annotated[float, Meta(ge=-10, le=55)]
    says = "{region} has a day that peaks at {peak_c:g} °C"


class Wind(Weather, frozen=True, kw_only=True, tag="wind"):
    m_per_s: Annotated[float, Meta(ge=0, le=25)]
    says = "The wind in {region} blows at {m_per_s:g} m/s"


class Demand(Weather, frozen=True, kw_only=True, tag="demand"):
    extra_mw: Annotated[int, Meta(ge=-10_000, le=10_000)]
    says = "Demand in {region} moves by {extra_mw:+,} MW"


class Trip(Lasting, frozen=True, kw_only=True, tag="trip"):
    unit: str
    machines: Annotated[int, Meta(ge=1, le=8)] = 1
    says = "{unit} trips, losing {machines} of its machines"


class PriceUp(Lasting, frozen=True, kw_only=True, tag="price_up"):
    """Scheduled plant moves all its MW to its first band at or above `price`, or else to its top band."""

    region: str
    units: tuple[str, ...] = ()
    price: Annotated[int, Meta(ge=0, le=1_000_000)] | None = None

    def __str__(self) -> str:
        asked = "the price cap" if self.price is None else f"about ${self.price:,}/MWh or more"
        return f"Bidders ask {asked} for {', '.join(self.units) or f'all scheduled plant in {self.region}'}"


class LineOutage(Lasting, frozen=True, kw_only=True, tag="interconnector_outage"):
    interconnector: str
    limit_mw: Annotated[int, Meta(ge=0, le=10_000)] = 0
    foreseen: bool = False
    says = "An outage limits {interconnector} to {limit_mw:,} MW"


class StopPaying(Step, frozen=True, kw_only=True, tag="stop_paying"):
    participant: str
    says = "{participant} stops paying its bills and lodging credit support"


class ResumePaying(Step, frozen=True, kw_only=True, tag="resume_paying"):
    participant: str
    says = "{participant} pays what it owes, and lodges credit support again"
    needs_books = True


class Guarantee(Step, frozen=True, kw_only=True, tag="guarantee"):
    participant: str
    dollars: Dollars
    says = "{participant} lodges a bank guarantee of ${dollars:,}"


class Assess(Step, frozen=True, kw_only=True, tag="assess_reserves"):
    says = "The short term PASA assesses reserves"
    needs_books = True


class Jump(Step, frozen=True, kw_only=True, tag="jump"):
    to: Literal["today", "tomorrow", "statements", "payment_day"]
    time: str = ""
    needs_books = True

    def __str__(self) -> str:
        return f"The clock jumps to {DESTINATIONS[self.to]}" + (f", at {self.time}" if self.time else "")
