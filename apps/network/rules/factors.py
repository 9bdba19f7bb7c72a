"""Works out what entering loss factors changes, at the points entered and at those that follow them."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal

from msgspec.structs import replace

from apps.core.errors import Invalid, Problem
from apps.core.frozen import Frozen, Labelled

MIN_LOSS_FACTOR, MAX_LOSS_FACTOR = Decimal("0.1"), Decimal(2)
STORED_PLACES = Decimal("0.000001")
ONE = Decimal(1)


class PointKind(Labelled):
    """In the order that they depend on each other."""

    TRANSMISSION = "transmission"
    VIRTUAL = "virtual"
    DISTRIBUTION = "distribution"


class Factors(Frozen, frozen=True):
    generation: Decimal
    load: Decimal
    distribution: Decimal = ONE


class Version(Frozen, frozen=True):
    """`inherited` marks one that nobody entered: it follows from other points' factors."""

    factors: Factors
    inherited: bool = False


class Point(Frozen, frozen=True):
    """`versions` and a virtual node's `weights_mwh` are keyed by their start."""

    id: str
    kind: PointKind
    assigned_to: str | None = None
    versions: dict[datetime, Version] = {}
    weights_mwh: dict[datetime, dict[str, float]] = {}


class Entry(Frozen, frozen=True):
    """One point's factors as they were given. `place` says where, for messages."""

    connection_point: str
    generation: Decimal | None = None
    load: Decimal | None = None
    distribution: Decimal | None = None
    place: str = ""


class Change(Frozen, frozen=True):
    connection_point: str
    start_at: datetime
    before: Factors | None
    after: Factors
    inherited: bool

    @property
    def largest_move_percent(self) -> Decimal | None:
        """Of the two sides' factors, each times the distribution factor, the move that is further from zero."""
        if self.before is None:
            return None
        scale = self.after.distribution / self.before.distribution
        ratios = (self.after.generation / self.before.generation, self.after.load / self.before.load)
        return max(((ratio * scale - 1) * 100 for ratio in ratios), key=abs)


def rounded(factor: Decimal) -> Decimal:
    return factor.quantize(STORED_PLACES, ROUND_HALF_UP)


def weighted_average(members: Sequence[tuple[Factors, float]]) -> Factors:
    """A virtual transmission node's factors from its members' and their energy (NER 3.6.2(b)(3))."""
    weighted = [(factors, Decimal(str(mwh))) for factors, mwh in members]
    total_mwh = sum((mwh for _, mwh in weighted), Decimal(0))
    generation = sum(factors.generation * mwh for factors, mwh in weighted) / total_mwh
    load = sum(factors.load * mwh for factors, mwh in weighted) / total_mwh
    return Factors(rounded(generation), rounded(load))


def plan(points: Sequence[Point], entries: Sequence[Entry], start_at: datetime, *, opens_year: bool) -> list[Change]:
    """Every change that the entries bring from `start_at`. Raises `Invalid` with all their faults.

    At the opening of a year a factor is recorded even if it equals the last, which shows that it was determined.
    """
    planner = _Planner(points, start_at, opens_year)
    by_point = planner.match(entries)
    for kind in PointKind:
        for point in (point for point in points if point.kind == kind):
            planner.update(point, by_point.get(point.id))
    if planner.problems:
        raise Invalid(planner.problems)
    return planner.changes


def _in_force(versions: Mapping[datetime, Version], at: datetime) -> Factors | None:
    starts = [start for start in versions if start <= at]
    return versions[max(starts)].factors if starts else None


def _faults_of(entry: Entry, kind: PointKind) -> Iterator[tuple[str, str]]:
    for field in ("generation", "load", "distribution"):
        factor = getattr(entry, field)
        if factor is not None and not MIN_LOSS_FACTOR <= factor <= MAX_LOSS_FACTOR:
            yield field, f"a loss factor is {MIN_LOSS_FACTOR} to {MAX_LOSS_FACTOR}, not {factor}."
    if kind == PointKind.TRANSMISSION and entry.generation is None:
        yield "generation", "a transmission point needs this factor. Add one for load only if it has two."
    if kind == PointKind.DISTRIBUTION and entry.distribution is None:
        yield "distribution", "a distribution point needs a distribution loss factor."
    if kind == PointKind.VIRTUAL and entry.distribution not in (None, ONE):
        yield "distribution", "a virtual node has no distribution loss factor."


class _Planner:
    def __init__(self, points: Sequence[Point], start_at: datetime, opens_year: bool) -> None:
        self.points = {point.id: point for point in points}
        self.versions = {point.id: dict(point.versions) for point in points}
        self.start_at = start_at
        self.opens_year = opens_year
        self.changes: list[Change] = []
        self.problems: list[Problem] = []

    def refuse(self, entry: Entry, field: str, cause: str) -> None:
        source = f"{entry.place}.{field}" if entry.place else field
        self.problems.append(Problem(source, f"{entry.connection_point[:40]}: {cause}"))

    def match(self, entries: Sequence[Entry]) -> dict[str, Entry]:
        """The sound entries by point. Letter case does not matter."""
        folded = {point_id.casefold(): point for point_id, point in self.points.items()}
        matched, seen = {}, set()
        for entry in entries:
            point = self.points.get(entry.connection_point) or folded.get(entry.connection_point.casefold())
            if point is None:
                self.refuse(entry, "connection_point", "there is no such connection point. Add it first.")
                continue
            faults = list(_faults_of(entry, point.kind))
            if point.id in seen:
                faults.append(("connection_point", "this point is given twice."))
            seen.add(point.id)
            for field, cause in faults:
                self.refuse(entry, field, cause)
            if not faults:
                matched[point.id] = entry
        return matched

    def update(self, point: Point, entry: Entry | None) -> None:
        if point.kind == PointKind.VIRTUAL:
            self.average(point)
        elif point.assigned_to:
            self.follow(point, point.assigned_to, entry)
        elif entry and entry.generation:
            held = _in_force(point.versions, self.start_at)
            distribution = entry.distribution or (held.distribution if held else ONE)
            factors = (entry.generation, entry.load or entry.generation, distribution)
            self.put(point, self.start_at, Version(Factors(*map(rounded, factors))))
        if entry and point.kind != PointKind.TRANSMISSION:
            self.check_copied(point, entry)

    def put(self, point: Point, start_at: datetime, version: Version) -> None:
        versions = self.versions[point.id]
        before = _in_force(versions, start_at)
        is_opening = self.opens_year or start_at != self.start_at
        if versions.get(start_at) == version or (before == version.factors and not is_opening):
            return
        versions[start_at] = version
        self.changes.append(Change(point.id, start_at, before, version.factors, version.inherited))

    def starts_to_come(self, *point_ids: str) -> set[datetime]:
        return {start for point_id in point_ids for start in self.versions[point_id] if start >= self.start_at}

    def average(self, node: Point) -> None:
        members = {member for weights in node.weights_mwh.values() for member in weights}
        reweighted = {start for start in node.weights_mwh if start >= self.start_at}
        for start_at in sorted(self.starts_to_come(node.id, *members) | reweighted):
            begun = [start for start in node.weights_mwh if start <= start_at]
            weights_mwh = node.weights_mwh[max(begun)] if begun else {}
            held = [(_in_force(self.versions[member], start_at), mwh) for member, mwh in weights_mwh.items()]
            known = [(factors, mwh) for factors, mwh in held if factors]
            if known and len(known) == len(held):
                self.put(node, start_at, Version(weighted_average(known), inherited=True))

    def follow(self, point: Point, parent: str, entry: Entry | None) -> None:
        """A distribution point has the transmission factors of the point to which it is assigned (NER 3.6.3(c))."""
        entered = {start: each.factors.distribution for start, each in point.versions.items() if not each.inherited}
        if entry and entry.distribution:
            if _in_force(self.versions[parent], self.start_at) is None:
                self.refuse(entry, "connection_point", f"it is assigned to {parent}, which has no factor then.")
                return
            entered[self.start_at] = rounded(entry.distribution)
        for start_at in sorted(self.starts_to_come(point.id, parent) | set(entered)):
            above = _in_force(self.versions[parent], start_at)
            begun = [start for start in entered if start <= start_at]
            if above and begun and start_at >= self.start_at:
                factors = replace(above, distribution=entered[max(begun)])
                self.put(point, start_at, Version(factors, inherited=start_at not in entered))

    def check_copied(self, point: Point, entry: Entry) -> None:
        """A factor that follows from others may be repeated, as in a downloaded register, but not set."""
        known = [_in_force(versions, self.start_at) for versions in (point.versions, self.versions[point.id])]
        for field in ("generation", "load"):
            given = getattr(entry, field)
            if given is not None and given not in [getattr(factors, field) for factors in known if factors]:
                source = point.assigned_to or "its members"
                self.refuse(entry, field, f"this factor follows from {source}. Leave it blank.")
