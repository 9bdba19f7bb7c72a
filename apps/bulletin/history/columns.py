"""The figures that can be read from each topic. Pages, JSON, CSV and the API's schema all follow these."""

from dataclasses import dataclass

from apps.bulletin.history.selectors import summaries as topics
from apps.bulletin.history.selectors.summaries import Topic
from apps.bulletin.rules.history import figures, readings
from apps.bulletin.rules.history.figures import Figure
from apps.core.products import FCAS
from apps.registration.rules.units import Fuel

PRICE, FCAS_PRICE, MW, MWH = "$/MWh", "$/MW/h", "MW", "MWh"
PLACES = {PRICE: 2, FCAS_PRICE: 2, "h": 1, "factor": 4}


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    unit: str
    topic: Topic
    figure: Figure

    @property
    def places(self) -> int:
        return PLACES.get(self.unit, 0)


Spec = tuple[str, str, str, Figure]
Columns = dict[str, Column]


def _of(topic: Topic, *specs: Spec) -> Columns:
    return {key: Column(key, label, unit, topic, figure) for key, label, unit, figure in specs}


def _mean_mw(measure: str, label: str) -> Spec:
    return measure, label, MW, figures.mean(measure)


def _output(topic: Topic) -> Columns:
    return _of(
        topic,
        COUNT,
        _mean_mw("output_mw", "Measured output"),
        ("min_output_mw", "Lowest output", MW, figures.lowest("output_mw")),
        ("max_output_mw", "Highest output", MW, figures.highest("output_mw")),
        ("produced_mwh", "Produced", MWH, figures.energy("produced_mw")),
        ("consumed_mwh", "Consumed", MWH, figures.energy("consumed_mw")),
        ("weighted_price", "Output-weighted price", PRICE, figures.weighted_price("price_by_output", "produced_mw")),
    )


COUNT: Spec = ("intervals", "Intervals", "", figures.intervals)
FUELS: list[Spec] = [(f"{fuel}_mw", fuel.label, MW, figures.mean(fuel.value)) for fuel in Fuel]
TARGETS = [_mean_mw("target_mw", "Target"), _mean_mw("available_mw", "Available")]

REGION = _of(
    topics.REGION,
    COUNT,
    ("price", "Price", PRICE, figures.mean_price("price")),
    ("weighted_price", "Demand-weighted price", PRICE, figures.weighted_price("price_by_demand", "demand_mw")),
    ("min_price", "Lowest price", PRICE, figures.lowest_price("price")),
    ("max_price", "Highest price", PRICE, figures.highest_price("price")),
    _mean_mw("demand_mw", "Demand"),
    ("min_demand_mw", "Lowest demand", MW, figures.lowest("demand_mw")),
    ("max_demand_mw", "Peak demand", MW, figures.highest("demand_mw")),
    ("energy_mwh", "Energy", MWH, figures.energy("demand_mw")),
    _mean_mw("generation_mw", "Generation"),
    _mean_mw("load_mw", "Scheduled load"),
    _mean_mw("available_generation_mw", "Available"),
    _mean_mw("net_export_mw", "Net export"),
    *FUELS,
)
PRICE_BANDS = _of(topics.REGION, *((key, label, "", figures.total(key)) for key, label, _ in readings.PRICE_BANDS))
DEMAND = {key: REGION[key] for key in ("intervals", "demand_mw", "energy_mwh")} | _of(
    topics.NON_SCHEDULED,
    ("non_scheduled_mw", "Non-scheduled generation", MW, figures.mean_where("actual_mw", "measured")),
    ("demand_with_non_scheduled_mw", "Demand with non-scheduled", MW, figures.demand_with_non_scheduled),
    ("allowance_mw", "Allowance in the forecast", MW, figures.mean_where("allowance_mw", "allowed")),
)
FCAS_PRICES = _of(
    topics.FCAS_PRICES,
    COUNT,
    *((each.lower(), each.label, FCAS_PRICE, figures.mean_price(each)) for each in FCAS),
    *((f"max_{each.lower()}", f"Highest {each.label}", FCAS_PRICE, figures.highest_price(each)) for each in FCAS),
)
FLOW = _of(
    topics.FLOW,
    COUNT,
    _mean_mw("flow_mw", "Flow"),
    ("min_flow_mw", "Lowest flow", MW, figures.lowest("flow_mw")),
    ("max_flow_mw", "Highest flow", MW, figures.highest("flow_mw")),
    _mean_mw("min_mw", "Lower limit"),
    _mean_mw("max_mw", "Upper limit"),
    ("forward_mwh", "Forward", MWH, figures.energy("forward_mw")),
    ("reverse_mwh", "Reverse", MWH, figures.energy("reverse_mw")),
    _mean_mw("losses_mw", "Losses"),
    ("losses_mwh", "Energy lost", MWH, figures.energy("losses_mw")),
    ("hours_at_limit", "At a limit", "h", figures.hours("at_limit")),
    ("loss_factor", "Loss factor", "factor", figures.mean_where("loss_factor", "rated")),
)
UNIT = _output(topics.UNIT_OUTPUT) | _of(
    topics.UNIT_TARGETS,
    *TARGETS,
    ("hours_capped", "Capped", "h", figures.hours("capped")),
    *((f"{each.lower()}_mw", each.label, MW, figures.mean(each)) for each in FCAS),
)
PARTICIPANT = (
    _output(topics.PARTICIPANT_OUTPUT)
    | _of(topics.PARTICIPANT_TARGETS, *TARGETS)
    | _of(topics.PARTICIPANT_OUTPUT, *FUELS)
)
