"""Units, put together from the registration tables, the registration list and what each unit has bid."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from math import ceil

from msgspec.structs import replace

from apps.core.frozen import Frozen
from apps.core.products import FCAS, Service, UnitKind
from apps.operations.archives.rules import fuels
from apps.operations.archives.rules.history import Edition, Standing, editions, in_force, periods
from apps.operations.archives.rules.records import SEPARATOR, Content, Topic
from apps.registration.rules.units import Capability, Fuel, Schedule

KINDS = {"LOAD": UnitKind.LOAD, "BIDIRECTIONAL": UnitKind.BIDIRECTIONAL, "BIDIRECTIONAL UNIT": UnitKind.BIDIRECTIONAL}
SCHEDULES = {"SEMI-SCHEDULED": Schedule.SEMI_SCHEDULED, "NON-SCHEDULED": Schedule.NON_SCHEDULED}
LARGEST_STAGE_MW = 400
UNKNOWN_OWNER = "UNKNOWN"
ID_LENGTH = 20


class Holding(Frozen, frozen=True):
    """A unit's registration for a period. The loss factors are for generation, load and distribution."""

    start: datetime
    end: datetime
    participant: str
    point: str
    region: str
    loss_factors: tuple[Decimal, Decimal, Decimal]
    schedule: Schedule
    capability: Capability
    is_market: bool = True


class Plant(Frozen, frozen=True):
    """One that only the registration list names has no holdings: the list gives no owner's id or loss factor."""

    duid: str
    name: str
    kind: UnitKind
    fuel: Fuel
    holdings: list[Holding]
    emission_factor: float | None = None
    owner_name: str = ""
    interconnector: str | None = None


def plants(standing: Standing, since: datetime) -> list[Plant]:
    """Every unit that was registered at `since` or later, or is in the registration list."""
    summaries, details = editions(standing[Topic.UNIT_SUMMARY]), editions(standing[Topic.UNIT_DETAIL])
    duids = sorted(summaries.keys() | standing[Topic.LISTED_UNIT].keys())
    units = [_Unit(duid, standing, summaries.get(duid, []), details.get(duid, [])) for duid in duids]
    hydro_stations = {unit.station_id for unit in units if unit.fuel() == Fuel.HYDRO} - {""}
    found = [unit.plant(since, unit.station_id in hydro_stations) for unit in units]
    return _with_own_points([plant for plant in found if plant.holdings or plant.duid in standing[Topic.LISTED_UNIT]])


def _with_own_points(found: list[Plant]) -> list[Plant]:
    """AEMO gives loss factors by unit, and the market by point. So each unit after a point's first gets its own."""
    first_at: dict[str, str] = {}

    def own(duid: str, holding: Holding) -> Holding:
        if first_at.setdefault(holding.point, duid) == duid:
            return holding
        return replace(holding, point=f"{holding.point}.{duid}"[-ID_LENGTH:])

    return [replace(plant, holdings=[own(plant.duid, holding) for holding in plant.holdings]) for plant in found]


def links(standing: Standing, line_id: str, since: datetime) -> Iterator[Plant]:
    """The two directions of a market link. Each is a unit in the region that it delivers to."""
    histories = editions(standing[Topic.LINK])
    own = {duid: each for duid, each in histories.items() if each[-1].content["INTERCONNECTORID"] == line_id}
    spans = periods((edition.start for each in own.values() for edition in each), since)
    for duid in own:
        holdings = []
        for start, end in spans:
            rows = {name: in_force(each, start) for name, each in own.items()}
            if row := rows.pop(duid):
                back = next((other for other in rows.values() if other.get("FROMREGION") == row["TOREGION"]), {})
                factors = (_factor(row, "TO_REGION_TLF"), _factor(back, "FROM_REGION_TLF"), Decimal(1))
                capacity_mw = ceil(row["MAXCAPACITY"])
                place = (line_id, duid, row["TOREGION"])
                capability = Capability(capacity_mw, generation_mw=capacity_mw)
                holdings.append(Holding(start, end, *place, factors, Schedule.SCHEDULED, capability))
        name, owner = f"{line_id} into {own[duid][-1].content['TOREGION']}", f"Owner of {line_id}"
        yield Plant(duid, name, UnitKind.LINK, Fuel.OTHER, holdings, owner_name=owner, interconnector=line_id)


def _factor(row: Content, column: str) -> Decimal:
    return Decimal(f"{row.get(column) or 1:.6f}")


class _Unit:
    """All that is held about one unit."""

    def __init__(self, duid: str, standing: Standing, summaries: list[Edition], details: list[Edition]) -> None:
        self.duid, self.summaries, self.details = duid, summaries, details
        self.latest = summaries[-1].content if summaries else {}
        self.listed = standing[Topic.LISTED_UNIT].get(duid, {})
        self.listed_mw = standing[Topic.LISTED_SERVICES].get(duid, {})
        self.offered = standing[Topic.OFFERED].get(duid, {})
        self.station_id = self.latest.get("STATIONID", "")
        self.station = standing[Topic.STATION].get(self.station_id, {}).get("STATIONNAME")
        allocations = [name.split(SEPARATOR) for name in standing[Topic.ALLOCATION].get(duid, {})]
        newest = max((since for since, _ in allocations), default="")
        genset_ids = sorted(genset for since, genset in allocations if since == newest) or [duid]
        self.gensets = [standing[Topic.GENSET].get(genset, {}) for genset in genset_ids]
        self.kind = self._kind()

    def _kind(self) -> UnitKind:
        """Wholesale demand response is registered as a load, but bids and is dispatched as generation."""
        if "ENERGY|GEN" in self.offered and self.latest.get("DISPATCHTYPE") == "LOAD":
            return UnitKind.GENERATOR
        if self.latest.get("DISPATCHSUBTYPE") == "WDR" or self.listed.get("type") == "Demand response":
            return UnitKind.GENERATOR
        return KINDS.get(self.latest.get("DISPATCHTYPE") or self.listed.get("type", "").upper(), UnitKind.GENERATOR)

    def fuel(self, at_hydro_station: bool = False) -> Fuel:
        descriptions = [*(genset.get("CO2E_ENERGY_SOURCE", "") for genset in self.gensets), self.listed.get("fuel", "")]
        return fuels.fuel_of(self.kind, descriptions, at_hydro_station=at_hydro_station)

    def plant(self, since: datetime, at_hydro_station: bool) -> Plant:
        return Plant(
            duid=self.duid,
            name=self.station or self.listed.get("station") or self.station_id or self.duid,
            kind=self.kind,
            fuel=self.fuel(at_hydro_station),
            holdings=list(self._holdings(since)),
            emission_factor=fuels.emission_factor(self.gensets),
            owner_name=self.listed.get("participant", ""),
        )

    def _holdings(self, since: datetime) -> Iterator[Holding]:
        ends = [datetime.fromisoformat(summary.content["END_DATE"]) for summary in self.summaries]
        starts = [edition.start for edition in (*self.summaries, *self.details)]
        for start, end in periods([*starts, *ends], since):
            row = in_force(self.summaries, start)
            if row and datetime.fromisoformat(row["END_DATE"]) > start:
                yield Holding(
                    start=start,
                    end=end,
                    participant=row.get("PARTICIPANTID", UNKNOWN_OWNER)[:ID_LENGTH],
                    point=row["CONNECTIONPOINTID"],
                    region=row["REGIONID"],
                    loss_factors=self._loss_factors(row),
                    schedule=SCHEDULES.get(row.get("SCHEDULE_TYPE", ""), Schedule.SCHEDULED),
                    capability=self._capability(row, in_force(self.details, start)),
                    is_market=self.listed.get("category", "").lower() != "non-market",
                )

    def _loss_factors(self, row: Content) -> tuple[Decimal, Decimal, Decimal]:
        """Of a bi-directional unit's two, the secondary one is for generating."""
        is_dual = self.kind == UnitKind.BIDIRECTIONAL and row.get("SECONDARY_TLF")
        generation = _factor(row, "SECONDARY_TLF" if is_dual else "TRANSMISSIONLOSSFACTOR")
        return generation, _factor(row, "TRANSMISSIONLOSSFACTOR"), _factor(row, "DISTRIBUTIONLOSSFACTOR")

    def _capability(self, row: Content, detail: Content) -> Capability:
        registered_mw = detail.get("MAXCAPACITY") or detail.get("REGISTEREDCAPACITY")
        generation_mw = (
            registered_mw or self._offered_mw("ENERGY|GEN", "ENERGY|") or self.listed.get("generation_mw", 0)
        )
        load_mw = abs(detail.get("MINCAPACITY", 0)) or self._offered_mw("ENERGY|LOAD") or self.listed.get("load_mw", 0)
        if self.kind == UnitKind.LOAD:
            generation_mw, load_mw = 0, generation_mw or load_mw
        elif self.kind == UnitKind.GENERATOR:
            load_mw = 0
        stores = self.kind == UnitKind.BIDIRECTIONAL
        efficiencies = [detail.get(f"STORAGE{way}EFFICIENCYFACTOR") or 1.0 for way in ("IMPORT", "EXPORT")]
        return Capability(
            max_ramp_mw_per_min=self._ramp_mw_per_min(row, detail),
            generation_mw=ceil(generation_mw),
            load_mw=ceil(load_mw),
            storage_mwh=(detail.get("MAXSTORAGECAPACITY") or self.listed.get("storage_mwh") or None)
            if stores
            else None,
            charge_efficiency=round(min(efficiencies[0] * efficiencies[1], 1.0), 6),
            fast_start=row.get("STARTTYPE") == "FAST",
            fcas_mw=self._fcas_mw(),
            machines=self._machines(row, max(generation_mw, load_mw)),
            min_ramp_mw_per_min=int(row["MIN_RAMP_RATE_UP"]) if _is_aggregate_with_minimum(row) else None,
        )

    def _offered_mw(self, *products: str) -> float:
        """The most that the unit's bids allow its capacity to be."""
        return max((max(self.offered[name][:2]) for name in products if name in self.offered), default=0.0)

    def _fcas_mw(self) -> dict[Service, int]:
        found = {}
        for service in FCAS:
            products = [name for name in self.offered if name.startswith(service + SEPARATOR)]
            if products or service in self.listed_mw:
                found[service] = ceil(self._offered_mw(*products) if products else self.listed_mw[service])
        return found

    def _ramp_mw_per_min(self, row: Content, detail: Content) -> int:
        registered = [rate for name, rate in (row | detail).items() if "MAX_RAMP" in name or "MAXRATE" in name]
        return ceil(max(registered, default=0) or max((ramp for _, _, ramp in self.offered.values()), default=0))

    def _machines(self, row: Content, capacity_mw: float) -> int:
        """AEMO lists some aggregates as one generating set, though they cannot trip all at once."""
        in_stages = row.get("IS_AGGREGATED") or self.fuel() in (Fuel.WIND, Fuel.SOLAR, Fuel.BATTERY, Fuel.HYDRO)
        return max(len(self.gensets), ceil(capacity_mw / LARGEST_STAGE_MW) if in_stages else 1)


def _is_aggregate_with_minimum(row: Content) -> bool:
    return bool(row.get("IS_AGGREGATED") and row.get("MIN_RAMP_RATE_UP"))
