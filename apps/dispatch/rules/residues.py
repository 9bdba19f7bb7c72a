"""Negative inter-regional residues, and the clamps that stop them growing (NER 3.8.1(b)(12), 3.8.10(c)(5))."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from msgspec.structs import replace

from apps.core.frozen import Frozen
from apps.core.products import Service
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.rules.constraints import Definition
from apps.network.rules.losses import RatedInterconnector

CLAMP_PREFIX = "NRM_"
CLAMP_PENALTY = 2
INTERVALS_PER_HALF_HOUR = 6
HEAVY_LOSS, SLIGHT_LOSS = -5000, -1000  # dollars a half hour
LARGE_STEP_MW, SMALL_STEP_MW, EASING_STEP_MW = 100, 50, 30
AT_LIMIT_MW = 0.01

Route = tuple[str, str]
"""A directional interconnector: every regulated line from the first region to the second."""


class Transfer(Frozen, frozen=True):
    """One interval on a route. `price_gap` is the importing region's price less the exporting one's."""

    flow_mw: float
    residue: Decimal
    price_gap: float


class Tally(Frozen, frozen=True):
    """A route's spell of negative residue, after an interval. `limit_mw` is its clamp for the next one."""

    accumulated: Decimal = Decimal(0)
    quiet_intervals: int = 0
    limit_mw: float | None = None


def transfers(case: DispatchInput, result: DispatchResult) -> dict[Route, Transfer]:
    """Both routes between each pair of regions. The residue belongs to the one that carries the net flow."""
    prices = {name: region.prices[Service.ENERGY] for name, region in result.regions.items()}
    net_mw: dict[Route, float] = defaultdict(float)
    dollars_per_hour: dict[Route, float] = defaultdict(float)
    for line in case.interconnectors:
        if line.market_link is None:
            outcome = result.interconnectors[line.id]
            sent_mw = outcome.flow_mw + line.losses.from_region_share * outcome.losses_mw
            received_mw = sent_mw - outcome.losses_mw
            for route, sign in (((line.from_region, line.to_region), 1), ((line.to_region, line.from_region), -1)):
                net_mw[route] += sign * outcome.flow_mw
                dollars_per_hour[route] += received_mw * prices[line.to_region] - sent_mw * prices[line.from_region]
    by_route = {}
    for route, flow_mw in net_mw.items():
        dollars = dollars_per_hour[route] * case.interval_minutes / 60 if flow_mw > AT_LIMIT_MW else 0.0
        by_route[route] = Transfer(flow_mw, Decimal(f"{dollars:z.2f}"), prices[route[1]] - prices[route[0]])
    return by_route


def advance(tally: Tally, transfer: Transfer, threshold: Decimal) -> Tally:
    """The tally after one more interval. A quiet half hour ends the spell, and with it any clamp."""
    quiet_intervals = tally.quiet_intervals + 1 if _is_quiet(tally, transfer) else 0
    accumulated = tally.accumulated + min(transfer.residue, Decimal(0))
    if quiet_intervals >= INTERVALS_PER_HALF_HOUR or not accumulated:
        return Tally()
    advanced = Tally(accumulated, quiet_intervals)
    if -accumulated < threshold:
        return advanced
    return replace(advanced, limit_mw=round(max(_next_limit_mw(tally, transfer), 0.0), 2))


def _is_held(tally: Tally, transfer: Transfer) -> bool:
    return tally.limit_mw is not None and transfer.flow_mw >= tally.limit_mw - AT_LIMIT_MW


def _is_quiet(tally: Tally, transfer: Transfer) -> bool:
    """A clamp that holds the flow back is why the residue has stopped, so that is no reason to release it."""
    if tally.limit_mw is None:
        return transfer.residue >= 0
    return not _is_held(tally, transfer) and transfer.residue * INTERVALS_PER_HALF_HOUR > SLIGHT_LOSS


def _next_limit_mw(tally: Tally, transfer: Transfer) -> float:
    limit_mw = transfer.flow_mw if tally.limit_mw is None else tally.limit_mw
    half_hourly = transfer.residue * INTERVALS_PER_HALF_HOUR
    if half_hourly <= SLIGHT_LOSS:
        return min(limit_mw, transfer.flow_mw) - (LARGE_STEP_MW if half_hourly <= HEAVY_LOSS else SMALL_STEP_MW)
    if _is_held(tally, transfer) and transfer.price_gap > 0 and transfer.residue >= 0:
        return limit_mw + EASING_STEP_MW
    return limit_mw


def clamp_id(route: Route) -> str:
    return f"{CLAMP_PREFIX}{route[0]}_{route[1]}"


def clamps(limits_mw: Mapping[Route, float], lines: Iterable[RatedInterconnector]) -> Iterator[Definition]:
    """Each clamp as a constraint on the route's net flow. Its penalty is the lowest, so that it gives way first."""
    regulated = [line for line in lines if line.regulated]
    for route, limit_mw in limits_mw.items():
        along = [f'+ flow("{line.id}")' for line in regulated if (line.from_region, line.to_region) == route]
        against = [f'- flow("{line.id}")' for line in regulated if (line.to_region, line.from_region) == route]
        if left := " ".join(along + against).removeprefix("+ "):
            description = f"Limit the negative residue on flow from {route[0]} to {route[1]}"
            yield Definition(clamp_id(route), description, f"{left} <= {limit_mw:g}", CLAMP_PENALTY)
