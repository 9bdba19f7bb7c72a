"""The network over a horizon, read once for each time that it changes."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from statistics import fmean

import numpy as np

from apps.dispatch.models import ConstraintSetVersion, ConstraintVersion, Invocation
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.rules.equations.snapshot import Snapshot
from apps.dispatch.selectors import constraints
from apps.forecasting import selectors as forecasting
from apps.forecasting.rules.telemetry import Quantity, Source
from apps.network import selectors as network
from apps.network.models import InterconnectorRating, Outage
from apps.network.rules.losses import RatedInterconnector
from apps.pasa.rules.adequacy.case import Invoked, Line, Period, Plant, Region, Series, Way, series

MOST_LOSS_SHARE = 0.5
LinkOffers = Mapping[tuple[str, str], Series]  # by interconnector and the region delivered to


def constraints_over(periods: Sequence[Period]) -> tuple[Invoked, ...]:
    """A constraint applies to every period that it overlaps."""
    changes = [*Outage.objects.filter(cancelled_at=None).values_list("start_at", "end_at")]
    for model in (Invocation, ConstraintVersion, ConstraintSetVersion):
        changes += model.objects.values_list("valid_from_at", "valid_to_at").distinct()
    applies: dict[tuple[Definition, bool], set[int]] = defaultdict(set)
    for start, numbers in _spells(periods, changes):
        standing_sets = constraints.applying_at(start).filter(outage=None).values("constraint_set")
        versions = ConstraintSetVersion.objects.at(start).filter(constraint_set__in=standing_sets)
        standing = set(versions.values_list("constraints", flat=True))
        for definition in constraints.invoked_at(start):
            applies[definition, definition.id not in standing].update(numbers)
    return tuple(
        Invoked(definition, tuple(sorted(numbers)), for_outage) for (definition, for_outage), numbers in applies.items()
    )


def lines_over(periods: Sequence[Period], regions: Sequence[Region], offers: LinkOffers) -> tuple[Line, ...]:
    """A line has its lowest rating of each period, and carries nothing while it has none."""
    ratings_mw: dict[str, np.ndarray] = defaultdict(lambda: np.full((2, len(periods)), np.nan))
    earliest: dict[str, RatedInterconnector] = {}
    changes = [*InterconnectorRating.objects.values_list("valid_from_at", "valid_to_at")]
    for start, numbers in _spells(periods, changes):
        for rated in network.interconnectors_at(start):
            earliest.setdefault(rated.id, rated)
            both_mw = ratings_mw[rated.id]
            both_mw[:, numbers] = np.fmin(both_mw[:, numbers], [[max(rated.max_mw, 0)], [max(-rated.min_mw, 0)]])
    demand_mw = {region.id: fmean(region.demand_mw) for region in regions}
    return tuple(_line(rated, np.nan_to_num(ratings_mw[rated.id]), demand_mw, offers) for rated in earliest.values())


def measured_at(at: datetime, plant: Sequence[Plant]) -> Snapshot:
    """The power system now, with each region's largest machine standing in for its largest output."""
    telemetry = forecasting.telemetry_at(at)

    def values(source: Source, quantity: Quantity) -> dict[str, float]:
        return {key[1]: reading.value for key, reading in telemetry.readings.items() if key[::2] == (source, quantity)}

    points = values(Source.POINT, Quantity.VALUE)
    largest_mw: dict[str, float] = {}
    for each in plant:
        largest_mw[each.region] = max(largest_mw.get(each.region, 0.0), min(each.machine_mw, each.available_mw[0]))
    return Snapshot(
        points={
            name: value
            for name, value in points.items()
            if telemetry.fresh(Source.POINT, name, Quantity.VALUE) is not None
        },
        initial_output_mw=values(Source.UNIT, Quantity.MW),
        initial_flow_mw=values(Source.INTERCONNECTOR, Quantity.MW),
        largest_unit_mw=largest_mw,
    )


def _spells(
    periods: Sequence[Period], changes: Sequence[tuple[datetime, datetime | None]]
) -> Iterator[tuple[datetime, range]]:
    """The start of each stretch without a change, and the numbers of the periods that overlap it."""
    starts, ends = [period.start for period in periods], [period.end for period in periods]
    within = sorted({at for pair in changes for at in pair if at and starts[0] < at < ends[-1]})
    for start, end in zip([starts[0], *within], [*within, ends[-1]], strict=True):
        yield start, range(bisect_right(ends, start), bisect_left(starts, end))


def _line(rated: RatedInterconnector, ratings_mw: np.ndarray, demand_mw: dict[str, float], offers: LinkOffers) -> Line:
    """Losses are in proportion to flow, at the share that the line loses when it is full."""

    def way(rating_mw: np.ndarray, full_mw: float, receiver: str) -> Way:
        points_mw, slopes = rated.losses.points_mw, rated.losses.segment_slopes(demand_mw)
        curve_mw = np.cumsum([0, *(np.diff(points_mw) * slopes)])
        lost_mw = np.interp(full_mw, points_mw, curve_mw) - np.interp(0, points_mw, curve_mw)
        loss_share = float(np.clip(lost_mw / abs(full_mw), 0, MOST_LOSS_SHARE)) if full_mw else 0.0
        offered_mw = None if rated.regulated else offers.get((rated.id, receiver), series(0 * rating_mw))
        return Way(series(rating_mw), loss_share, offered_mw)

    forward = way(ratings_mw[0], rated.max_mw, rated.to_region)
    reverse = way(ratings_mw[1], rated.min_mw, rated.from_region)
    return Line(rated.id, rated.from_region, rated.to_region, forward, reverse, rated.losses.from_region_share)
