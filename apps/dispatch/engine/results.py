"""What one dispatch decides. Signs follow `inputs`."""

from datetime import datetime
from enum import StrEnum

from apps.core.frozen import Frozen
from apps.core.products import Service
from apps.dispatch.engine.inputs import FastStartState


class RegionResult(Frozen, frozen=True):
    """Prices for all eleven services. `raw_prices` are the solver's, before any cap, floor or rerun."""

    prices: dict[Service, float]
    raw_prices: dict[Service, float]
    demand_mw: float
    generation_mw: float
    load_mw: float
    available_generation_mw: float
    net_export_mw: float


class FcasStatus(StrEnum):
    """How an enablement limit kept a unit from its best use (NER 3.8.21(m))."""

    TRAPPED = "trapped"  # enabled, and held at an enablement limit that its energy bids would pass
    STRANDED = "stranded"  # in merit, but not enabled because its output was outside the enablement limits


class UnitResult(Frozen, frozen=True):
    """`targets_mw` always holds ENERGY, and each FCAS service that the unit offered."""

    targets_mw: dict[Service, float]
    available_mw: float
    fast_start_state: FastStartState = FastStartState()
    semi_dispatch_cap: bool = False
    fixed_load_mw: float | None = None
    local_price: float | None = None
    fcas_status: dict[Service, FcasStatus] = {}


class InterconnectorResult(Frozen, frozen=True):
    """The limits are how far the flow could go with all else as dispatched. No setter means the line's own rating."""

    flow_mw: float
    losses_mw: float
    min_mw: float | None = None
    max_mw: float | None = None
    min_set_by: str | None = None
    max_set_by: str | None = None


class ConstraintResult(Frozen, frozen=True):
    """`marginal_value` is the change in total cost, $/h, for one more unit of `rhs`."""

    lhs: float
    rhs: float
    marginal_value: float
    violation_mw: float


class Violation(Frozen, frozen=True):
    """A limit that gave way (NER 3.8.1(c)). `kind` names a penalty factor, or is "constraint"."""

    kind: str
    subject: str
    mw: float
    service: Service = Service.ENERGY


class DispatchResult(Frozen, frozen=True):
    """`cost` is the objective in $/h, penalties included.

    `proven_optimal` is false if the search for a cheaper dispatch was cut short. It is still physical.
    """

    interval_end: datetime
    cost: float
    regions: dict[str, RegionResult]
    units: dict[str, UnitResult]
    interconnectors: dict[str, InterconnectorResult]
    constraints: dict[str, ConstraintResult]
    violations: tuple[Violation, ...] = ()
    proven_optimal: bool = True
    relaxed_constraints: tuple[str, ...] = ()
    pricing_run: "DispatchResult | None" = None
