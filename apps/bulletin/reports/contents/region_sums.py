"""Regional sums of units' targets and forecasts, which are as confidential as their parts."""

from collections import defaultdict
from collections.abc import Iterator

from apps.bulletin.reports.contents.span import stored
from apps.bulletin.rules.reports.sources import UnitsGiven
from apps.bulletin.rules.reports.writing import Row
from apps.core.products import FCAS
from apps.dispatch.models import DispatchRun
from apps.registration.rules.units import Fuel

ENABLEMENT = {service.value: f"{service}LOCALDISPATCH" for service in FCAS}
FUELS: dict[str, str] = {Fuel.SOLAR: "SS_SOLAR", Fuel.WIND: "SS_WIND"}
FARMS = (
    "UIGF",
    "SEMISCHEDULE_CLEAREDMW",
    "SEMISCHEDULE_COMPLIANCEMW",
    *(f"{fuel}_{figure}" for fuel in FUELS.values() for figure in ("UIGF", "CLEAREDMW", "COMPLIANCEMW")),
)


def of_run(run: DispatchRun) -> dict[str, Row]:
    """DISPATCHREGIONSUM's cells for each region. Only a semi-scheduled unit has a forecast."""
    given = {unit.duid: unit for unit in stored(run.carried_from or run, "packed_input", UnitsGiven).units}
    sums: dict[str, dict[str, float]] = defaultdict(lambda: dict.fromkeys((*ENABLEMENT.values(), *FARMS), 0.0))
    rows = run.units.filter(unit__in=given).order_by("unit_id")
    columns = ("unit", "unit__fuel", "target_mw", "semi_dispatch_cap", "fcas_mw")
    for duid, fuel, target_mw, is_capped, fcas_mw in rows.values_list(*columns):
        cells, forecast_mw = sums[given[duid].region], given[duid].forecast_mw
        for service, mw in fcas_mw.items():
            cells[ENABLEMENT[service]] += mw
        if forecast_mw is not None:
            for column, mw in _farm_cells(fuel, forecast_mw, target_mw, is_capped):
                cells[column] += mw
    return {region: {column: round(mw, 5) for column, mw in cells.items()} for region, cells in sums.items()}


def _farm_cells(fuel: str, forecast_mw: float, target_mw: float, is_capped: bool) -> Iterator[tuple[str, float]]:
    """The compliance MW are the targets of farms that must keep to them."""
    for figure, mw in {"UIGF": forecast_mw, "CLEAREDMW": target_mw, "COMPLIANCEMW": target_mw * is_capped}.items():
        yield (figure if figure == "UIGF" else f"SEMISCHEDULE_{figure}"), mw
        if fuel in FUELS:
            yield f"{FUELS[fuel]}_{figure}", mw
