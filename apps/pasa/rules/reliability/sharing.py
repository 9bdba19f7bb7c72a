"""Sends spare supply to the regions that are short, in many half hours at once.

This is a maximum flow by augmenting paths. Arrays have a row for each region or arc, and a column for each half hour.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apps.core.errors import Refused
from apps.pasa.rules.reliability.system import PERIOD_HOURS, Grid

NEGLIGIBLE = 1e-6
MOST_ROUTES = 2000
Indexes = NDArray[np.intp]


class Route(NamedTuple):
    """Arcs come in pairs, so that arc `a ^ 1` is the reverse of arc `a`."""

    regions: tuple[int, ...]
    arcs: tuple[int, ...]


def routes_over(arcs: Sequence[tuple[int, int]], region_count: int) -> list[Route]:
    """Every way from one region to another, and to itself, that visits none twice. The shortest come first."""
    routes = [Route((region,), ()) for region in range(region_count)]
    for route in routes:
        for arc, (start, end) in enumerate(arcs):
            if start == route.regions[-1] and end not in route.regions:
                routes.append(Route((*route.regions, end), (*route.arcs, arc)))
        if len(routes) > MOST_ROUTES:
            raise Refused(f"The network has more than {MOST_ROUTES:,} routes between regions, too many to study.")
    return routes


def share(spare_mw: Grid, short_mw: Grid, room_mw: Grid, routes: Sequence[Route]) -> None:
    """Meets all that can be met, and lowers the three arrays in place. Earlier routes are served first."""
    moved = True
    while moved:
        moved = False
        has_spare, is_short = spare_mw.max(axis=1) > NEGLIGIBLE, short_mw.max(axis=1) > NEGLIGIBLE
        for route in routes:
            if has_spare[route.regions[0]] and is_short[route.regions[-1]]:
                moved |= _send(route, spare_mw, short_mw, room_mw)


def _send(route: Route, spare_mw: Grid, short_mw: Grid, room_mw: Grid) -> bool:
    source, sink = route.regions[0], route.regions[-1]
    sent_mw = np.minimum(spare_mw[source], short_mw[sink])
    for arc in route.arcs:
        np.minimum(sent_mw, room_mw[arc], out=sent_mw)
    if sent_mw.max() <= NEGLIGIBLE:
        return False
    spare_mw[source] -= sent_mw
    short_mw[sink] -= sent_mw
    for arc in route.arcs:
        room_mw[arc] -= sent_mw
        room_mw[arc ^ 1] += sent_mw
    return True


def share_within_budget(
    spare_mw: Grid, budget_mwh: Grid, blocks: Indexes, short_mw: Grid, room_mw: Grid, routes: Sequence[Route]
) -> None:
    """As `share`, but each region's supply has a budget for each block of time. `blocks` gives each column's block.

    A budget that is too small is spread over all that was wanted of it, and other regions are then asked for the rest.
    """
    for _ in range(len(spare_mw)):
        spare_mw *= (budget_mwh > NEGLIGIBLE).take(blocks, axis=1)
        unused_mw, still_short_mw, room_left_mw = spare_mw.copy(), short_mw.copy(), room_mw.copy()
        share(unused_mw, still_short_mw, room_left_mw, routes)
        wanted_mw = spare_mw - unused_mw
        wanted_mwh = _energy_mwh(wanted_mw, blocks, budget_mwh.shape[1])
        if (wanted_mwh <= budget_mwh + NEGLIGIBLE).all():
            short_mw[:], room_mw[:] = still_short_mw, room_left_mw
            return
        affordable = np.clip(budget_mwh / np.maximum(wanted_mwh, NEGLIGIBLE), 0, 1)
        allowed_mw = wanted_mw * affordable.take(blocks, axis=1)
        unused_mw = allowed_mw.copy()
        share(unused_mw, short_mw, room_mw, routes)
        spare_mw -= allowed_mw - unused_mw
        budget_mwh -= _energy_mwh(allowed_mw - unused_mw, blocks, budget_mwh.shape[1])


def _energy_mwh(mw: Grid, blocks: Indexes, block_count: int) -> Grid:
    return np.array([np.bincount(blocks, row, block_count) for row in mw]) * PERIOD_HOURS
