"""The kinds of thing that have a history, and what each one's page shows."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Model
from django.shortcuts import get_object_or_404

from apps.bulletin.history import columns
from apps.bulletin.history.columns import Columns
from apps.bulletin.history.moments import Moment
from apps.bulletin.history.selectors.tables import Table
from apps.core.access import Visitor
from apps.core.products import FCAS, RAISE_SERVICES
from apps.network.models import Interconnector, Region
from apps.registration import disclosure
from apps.registration.models import Participant, Unit
from apps.registration.rules.units import Fuel


@dataclass(frozen=True)
class Chart:
    """Columns drawn as lines. `spread` is a pair, shaded between; `limits` are dotted; `fuels` stacks the fuels."""

    title: str
    lines: tuple[str, ...]
    spread: tuple[str, ...] = ()
    limits: tuple[str, ...] = ()
    fuels: bool = False


@dataclass(frozen=True)
class Kind:
    """`tiles` are shown for the whole window, `shown` for each period, and `compared` for each subject in an index."""

    route: str
    title: str
    subject: str
    model: type[Model]
    columns: Columns
    charts: tuple[Chart, ...]
    tiles: tuple[str, ...]
    shown: tuple[str, ...]
    compared: tuple[str, ...] = ()
    compared_in_charts: tuple[str, ...] = ()

    def find(self, key: str) -> Any:
        return get_object_or_404(self.model, pk=key)

    def table(self, moment: Moment, visitor: Visitor, subject: str | None = None) -> Table:
        return Table(self.columns, moment.window, subject, disclosure.intervals_disclosed(visitor, moment.now))


RAISE = tuple(service.lower() for service in RAISE_SERVICES)
LOWER = tuple(service.lower() for service in FCAS if service not in RAISE_SERVICES)
ENABLED = tuple(f"{service}_mw" for service in RAISE + LOWER)
FUEL_KEYS = {f"{fuel}_mw": fuel.value for fuel in Fuel}
PRICES = ("price", "weighted_price", "min_price", "max_price")
OUTPUT_TILES = ("output_mw", "max_output_mw", "produced_mwh", "consumed_mwh", "weighted_price")
OUTPUT = ("output_mw", "target_mw", "available_mw", "produced_mwh", "consumed_mwh", "weighted_price")
FLOWS = ("flow_mw", "min_flow_mw", "max_flow_mw", "forward_mwh", "reverse_mwh", "losses_mwh", "hours_at_limit")
DEMANDS = ("demand_mw", "non_scheduled_mw", "demand_with_non_scheduled_mw", "allowance_mw", "energy_mwh")

REGIONS = Kind(
    route="history-regions",
    title="Regions",
    subject="region",
    model=Region,
    columns=columns.REGION,
    charts=(
        Chart("Spot price", ("price",), spread=("min_price", "max_price")),
        Chart("Fuel mix and demand", ("demand_mw",), fuels=True),
        Chart("Demand and supply", ("demand_mw", "generation_mw"), limits=("available_generation_mw",)),
        Chart("Net export", ("net_export_mw",)),
    ),
    tiles=(*PRICES, "max_demand_mw", "energy_mwh"),
    shown=(*PRICES, "demand_mw", "energy_mwh", "generation_mw", "available_generation_mw", "net_export_mw"),
    compared=(*PRICES, "demand_mw", "min_demand_mw", "max_demand_mw", "energy_mwh", "net_export_mw"),
    compared_in_charts=("price", "demand_mw"),
)
FCAS_MARKETS = Kind(
    route="history-fcas",
    title="Frequency control prices",
    subject="region",
    model=Region,
    columns=columns.FCAS_PRICES,
    charts=(Chart("Raise services", RAISE), Chart("Lower services", LOWER)),
    tiles=("raisereg", "lowerreg", "raise1sec", "raise6sec", "lower1sec", "lower6sec"),
    shown=RAISE + LOWER,
    compared=RAISE + LOWER,
    compared_in_charts=("raisereg", "lowerreg", "raise6sec", "lower6sec"),
)
INTERCONNECTORS = Kind(
    route="history-interconnectors",
    title="Interconnectors",
    subject="interconnector",
    model=Interconnector,
    columns=columns.FLOW,
    charts=(
        Chart("Flow and limits", ("flow_mw",), spread=("min_flow_mw", "max_flow_mw"), limits=("min_mw", "max_mw")),
        Chart("Losses", ("losses_mw",)),
    ),
    tiles=("flow_mw", "forward_mwh", "reverse_mwh", "losses_mwh", "hours_at_limit"),
    shown=("flow_mw", "min_mw", "max_mw", "forward_mwh", "reverse_mwh", "losses_mw", "hours_at_limit", "loss_factor"),
    compared=(*FLOWS, "loss_factor"),
    compared_in_charts=("flow_mw", "losses_mw"),
)
UNITS = Kind(
    route="history-units",
    title="Units",
    subject="unit",
    model=Unit,
    columns=columns.UNIT,
    charts=(
        Chart("Output", ("output_mw", "target_mw"), ("min_output_mw", "max_output_mw"), ("available_mw",)),
        Chart("Price while producing", ("weighted_price",)),
        Chart("Frequency control enablement", ENABLED),
    ),
    tiles=OUTPUT_TILES,
    shown=(*OUTPUT, "hours_capped"),
)
PARTICIPANTS = Kind(
    route="history-participants",
    title="Participants",
    subject="participant",
    model=Participant,
    columns=columns.PARTICIPANT,
    charts=(
        Chart("Output by fuel", (), fuels=True),
        Chart("Output, target and availability", ("output_mw", "target_mw"), limits=("available_mw",)),
    ),
    tiles=OUTPUT_TILES,
    shown=OUTPUT,
)
DEMAND = Kind(
    route="statistics-demand",
    title="Demand and non-scheduled generation",
    subject="region",
    model=Region,
    columns=columns.DEMAND,
    charts=(
        Chart("Demand", ("demand_mw", "demand_with_non_scheduled_mw")),
        Chart("Non-scheduled generation", ("non_scheduled_mw",), limits=("allowance_mw",)),
    ),
    tiles=DEMANDS,
    shown=DEMANDS,
    compared=DEMANDS,
    compared_in_charts=("demand_mw", "demand_with_non_scheduled_mw"),
)
