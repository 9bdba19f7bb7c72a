"""Reads of constraints' results. Each takes a window that `forms.WindowForm` has held to what is public."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from itertools import accumulate

from django.db.models import F, Q
from django.http import Http404

from apps.bulletin.congestion.models import ConstraintDay, ConstraintInterval, ViolatedLimit
from apps.bulletin.congestion.totals import CONSTRAINTS, POINTS
from apps.bulletin.lazy_rows import LazyRows
from apps.bulletin.rules.congestion import records
from apps.bulletin.rules.congestion.windows import Window, hours
from apps.core.market_time import first_and_last_interval, in_market_time
from apps.dispatch.models import Constraint, ConstraintVersion
from apps.dispatch.rules.equations.errors import Mistake
from apps.dispatch.rules.equations.parsing import parse
from apps.network.models import ConnectionPoint
from apps.registration import disclosure
from apps.registration.models import UnitRegistration

VALUES = ("lhs", "rhs", "marginal_value", "violation_mw")
STATES = {"binding": ~Q(marginal_value=0), "violated": Q(violation_mw__gt=0)}


def constraint_totals(window: Window, search: str = "", state: str = "") -> list[records.ConstraintTotal]:
    """Those that mattered most first: by the sum of their marginal values."""
    found = CONSTRAINTS.over(window, **({"subject__icontains": search} if search else {}))
    rows = [records.constraint_total(name, totals) for name, totals in found.items()]
    if state:
        rows = [row for row in rows if getattr(row, f"{state}_hours")]
    return sorted(rows, key=lambda row: (-row.marginal_value_sum, row.constraint))


def constraint_total(name: str, window: Window) -> records.ConstraintTotal | None:
    totals = CONSTRAINTS.over(window, subject=name).get(name)
    return records.constraint_total(name, totals) if totals else None


def history(name: str, window: Window) -> list[records.ConstraintPoint]:
    """By interval, or by trading day if the window is long."""
    if not window.is_long:
        rows = ConstraintInterval.objects.filter(subject=name, interval_end_at__range=window.ends)
        return [
            records.ConstraintPoint(in_market_time(end), lhs, rhs, abs(value), hours(bool(value)), violation_mw)
            for end, lhs, rhs, value, violation_mw in rows.order_by("interval_end_at").values_list(
                "interval_end_at", *VALUES
            )
        ]
    days = ConstraintDay.objects.filter(subject=name, trading_date__range=window.whole_days).values()
    points = [records.day_point(first_and_last_interval(day["trading_date"])[1], day) for day in days]
    for part in window.part_days:
        points += [
            records.day_point(part.last, sums) for sums in CONSTRAINTS.from_intervals(part, subject=name).values()
        ]
    return sorted(points, key=lambda point: point.interval_end)


def outcomes(window: Window, constraint: str = "", state: str = "") -> Sequence[records.ConstraintOutcome]:
    """Constraints by interval, the latest first (NER 3.13.8(a)(5)). A page is found by the days' counts."""
    named = {"subject": constraint} if constraint else {}
    days = CONSTRAINTS.counts_by_day(window, f"{state}_intervals" if state else "intervals", **named)
    starts = [0, *accumulate(count for _, count in days)]
    rows = ConstraintInterval.objects.filter(STATES.get(state, Q()), **named).order_by("-interval_end_at", "subject")

    def make(wanted: range) -> list[records.ConstraintOutcome]:
        if not wanted:
            return []
        newest, oldest = (bisect_right(starts, position) - 1 for position in (wanted[0], wanted[-1]))
        held = rows.filter(interval_end_at__range=(days[oldest][0].first, days[newest][0].last))
        skipped = wanted.start - starts[newest]
        page = held.values_list("interval_end_at", "subject", *VALUES)[skipped : skipped + len(wanted)]
        return [records.ConstraintOutcome(in_market_time(end), *rest) for end, *rest in page]

    return LazyRows(starts[-1], make)


def violations(window: Window, search: str = "") -> Sequence[records.BrokenLimit]:
    rows = ViolatedLimit.objects.filter(interval_end_at__range=window.ends)
    if search:
        rows = rows.filter(Q(subject__icontains=search) | Q(kind__icontains=search))
    ordered = rows.order_by("-interval_end_at", "pk").values_list("interval_end_at", "kind", "subject", "service", "mw")

    def make(wanted: range) -> list[records.BrokenLimit]:
        return [records.BrokenLimit(in_market_time(row[0]), *row[1:]) for row in ordered[wanted.start : wanted.stop]]

    return LazyRows(rows.count(), make)


def mispricing(window: Window, region: str = "", search: str = "") -> list[records.Mispricing]:
    """The points that were mis-priced for longest first. `search` is part of a point's name or a unit's."""
    regions = dict(ConnectionPoint.objects.values_list("id", "region"))
    held = UnitRegistration.objects.filter(valid_from_at__lt=window.last).exclude(valid_to_at__lt=window.first)
    units = defaultdict(list)
    for point, duid in held.order_by("unit").values_list("connection_point", "unit").distinct():
        units[point].append(duid)
    rows = [
        records.mispricing(point, regions[point], units[point], totals)
        for point, totals in POINTS.over(window).items()
        if region in ("", regions[point]) and search.casefold() in " ".join([point, *units[point]]).casefold()
    ]
    return sorted(rows, key=lambda row: (-row.positive_hours - row.negative_hours, row.connection_point))


def check_known(name: str, at: datetime) -> None:
    """An automatic constraint is known only once a day on which it applied is public."""
    public = ConstraintDay.objects.filter(subject=name, trading_date__lte=disclosure.last_public_date(at))
    if "\0" in name or not (Constraint.objects.filter(id=name).exists() or public.exists()):
        raise Http404("No such constraint.")


def definition(name: str, window: Window) -> ConstraintVersion | None:
    """The version that last applied in or before the window, or else the first."""
    versions = ConstraintVersion.objects.filter(constraint=name).exclude(valid_to_at=F("valid_from_at"))
    ordered = versions.order_by("valid_from_at")
    return ordered.filter(valid_from_at__lt=window.last).last() or ordered.first()


def named_by(version: ConstraintVersion | None) -> dict[str, list[str]]:
    """By kind, the units, interconnectors and regions in an equation."""
    try:
        references = parse(version.equation).references if version else ()
    except Mistake:
        return {}
    names = defaultdict(list)
    for kind, name in sorted({(reference.kind.value, reference.name) for reference in references}):
        names[kind].append(name)
    return dict(names)
