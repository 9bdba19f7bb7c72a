"""What the congestion information resource publishes (NER 3.7A(b)).

Totals are sums over intervals, so that days and parts of days add up with each interval weighing the same.
"""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from apps.bulletin.rules.congestion.windows import hours
from apps.core.frozen import Frozen

Totals = Mapping[str, Any]


class ConstraintTotal(Frozen, frozen=True):
    """A constraint over a range. Marginal values are sizes in $/MWh; their mean is over the intervals that bound."""

    constraint: str
    invoked_hours: float
    binding_hours: float
    mean_marginal_value: float | None
    largest_marginal_value: float
    marginal_value_sum: float
    violated_hours: float
    largest_violation_mw: float


class ConstraintPoint(Frozen, frozen=True):
    """An interval, or the means of a trading day's intervals up to `interval_end`. `marginal_value` is a size."""

    interval_end: datetime
    lhs: float
    rhs: float
    marginal_value: float
    binding_hours: float
    violation_mw: float


class ConstraintOutcome(Frozen, frozen=True):
    """A constraint in an interval. `marginal_value` is the change in cost, $/h, for one more unit of `rhs`."""

    interval_end: datetime
    constraint: str
    lhs: float
    rhs: float
    marginal_value: float
    violation_mw: float


class BrokenLimit(Frozen, frozen=True):
    """A limit that gave way (NER 3.8.1(c)). `kind` is "constraint" or names a penalty factor."""

    interval_end: datetime
    kind: str
    subject: str
    service: str
    mw: float


class Mispricing(Frozen, frozen=True):
    """A point's hours of mis-pricing, and mean amounts in $/MWh. Positive: its price was below its region's."""

    connection_point: str
    region: str
    units: list[str]
    positive_hours: float
    positive_mean: float | None
    negative_hours: float
    negative_mean: float | None


class OutageSet(Frozen, frozen=True):
    set_id: str
    constraints: list[str]


class NetworkOutage(Frozen, frozen=True):
    """A network outage, and the constraint sets that it invokes (NER 3.7A(b)(1))."""

    id: int
    equipment: str
    provider: str
    status: str
    start_at: datetime
    end_at: datetime | None
    sets: list[OutageSet]


def added(one: Totals, other: Totals) -> Totals:
    return {
        name: max(one[name], value) if name.startswith("largest") else one[name] + value
        for name, value in other.items()
    }


def constraint_total(constraint: str, totals: Totals) -> ConstraintTotal:
    return ConstraintTotal(
        constraint=constraint,
        invoked_hours=hours(totals["intervals"]),
        binding_hours=hours(totals["binding_intervals"]),
        mean_marginal_value=_mean(totals["marginal_sum"], totals["binding_intervals"]),
        largest_marginal_value=totals["largest_marginal"],
        marginal_value_sum=round(totals["marginal_sum"], 2),
        violated_hours=hours(totals["violated_intervals"]),
        largest_violation_mw=totals["largest_violation_mw"],
    )


def day_point(last: datetime, totals: Totals) -> ConstraintPoint:
    lhs, rhs, value = (round(totals[name] / totals["intervals"], 3) for name in ("lhs_sum", "rhs_sum", "marginal_sum"))
    return ConstraintPoint(last, lhs, rhs, value, hours(totals["binding_intervals"]), totals["largest_violation_mw"])


def mispricing(point: str, region: str, units: list[str], totals: Totals) -> Mispricing:
    return Mispricing(
        connection_point=point,
        region=region,
        units=units,
        positive_hours=hours(totals["positive_intervals"]),
        positive_mean=_mean(totals["positive_sum"], totals["positive_intervals"]),
        negative_hours=hours(totals["negative_intervals"]),
        negative_mean=_mean(totals["negative_sum"], totals["negative_intervals"]),
    )


def _mean(total: float, intervals: int) -> float | None:
    return round(total / intervals, 2) if intervals else None
