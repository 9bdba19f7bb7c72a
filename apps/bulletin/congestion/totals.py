"""Totals by subject over any window: whole days from their summaries, and the ends from their intervals."""

from typing import Any, NamedTuple

from django.db.models import Count, Max, Q, Sum
from django.db.models.functions import Abs

from apps.bulletin.congestion.models import ConstraintDay, ConstraintInterval, MispricedDay, MispricedInterval
from apps.bulletin.rules.congestion.records import Totals, added
from apps.bulletin.rules.congestion.windows import Window
from apps.core.market_time import first_and_last_interval


class Ledger(NamedTuple):
    """`aggregates` work out each field of the `days` model from rows of the `intervals` model."""

    intervals: Any
    days: Any
    aggregates: dict[str, Any]

    def from_intervals(self, window: Window, **filters: Any) -> dict[str, Totals]:
        rows = self.intervals.objects.filter(interval_end_at__range=window.ends, **filters)
        return self._by_subject(rows, self.aggregates)

    def over(self, window: Window, **filters: Any) -> dict[str, Totals]:
        days = self.days.objects.filter(trading_date__range=window.whole_days, **filters)
        of_days = {name: Max(name) if name.startswith("largest") else Sum(name) for name in self.aggregates}
        found = self._by_subject(days, of_days)
        for part in window.part_days:
            for subject, totals in self.from_intervals(part, **filters).items():
                found[subject] = added(found[subject], totals) if subject in found else totals
        return found

    def counts_by_day(self, window: Window, counter: str, **filters: Any) -> list[tuple[Window, int]]:
        """Each day or part of a day with its total of `counter`, the latest first."""
        days = self.days.objects.filter(trading_date__range=window.whole_days, **filters)
        by_day = days.values_list("trading_date").annotate(total=Sum(counter))
        counts = [(Window(*first_and_last_interval(day)), total) for day, total in by_day]
        for part in window.part_days:
            counts.append((part, sum(totals[counter] for totals in self.from_intervals(part, **filters).values())))
        return sorted(counts, key=lambda count: count[0].first, reverse=True)

    def _by_subject(self, rows: Any, aggregates: dict[str, Any]) -> dict[str, Totals]:
        grouped = rows.values_list("subject").annotate(**{f"all_{name}": total for name, total in aggregates.items()})
        return {subject: dict(zip(aggregates, values, strict=True)) for subject, *values in grouped}


CONSTRAINTS = Ledger(
    ConstraintInterval,
    ConstraintDay,
    {
        "intervals": Count("pk"),
        "binding_intervals": Count("pk", filter=~Q(marginal_value=0)),
        "violated_intervals": Count("pk", filter=Q(violation_mw__gt=0)),
        "lhs_sum": Sum("lhs"),
        "rhs_sum": Sum("rhs"),
        "marginal_sum": Sum(Abs("marginal_value")),
        "largest_marginal": Max(Abs("marginal_value")),
        "largest_violation_mw": Max("violation_mw"),
    },
)
POINTS = Ledger(
    MispricedInterval,
    MispricedDay,
    {
        "positive_intervals": Count("pk", filter=Q(amount__gt=0)),
        "positive_sum": Sum("amount", filter=Q(amount__gt=0), default=0.0),
        "negative_intervals": Count("pk", filter=Q(amount__lt=0)),
        "negative_sum": Sum("amount", filter=Q(amount__lt=0), default=0.0),
    },
)
