"""Portfolios, teams and their standings."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.core.cache import cache

from apps.core import clock
from apps.core.billing_time import day_at, day_of
from apps.core.products import FCAS, UnitKind
from apps.dispatch.models import Price, UnitDispatch
from apps.dispatch.selectors import runs
from apps.registration.rules.units import RegisteredUnit
from apps.registration.selectors import units_at
from apps.sandbox.models import Leaderboard, Team
from apps.sandbox.rules.profit import Takings
from apps.sandbox.services.sign_ins import SignIn, demo_sign_ins, trader_name
from apps.settlements.amounts import selectors as amounts
from apps.settlements.rules.lines import Kind

LONGEST_CONTEST = timedelta(days=35)
COMPENSATION = (Kind.COMPENSATION, Kind.COMPENSATION_FUND)
CACHE_SECONDS = 10


class Portfolio(NamedTuple):
    participant: str
    units: list[RegisteredUnit]

    @property
    def capacity_mw(self) -> int:
        return round(sum(max(unit.capability.generation_mw, unit.capability.load_mw) for unit in self.units))

    def __str__(self) -> str:
        fuels = sorted({unit.fuel.label.lower() for unit in self.units})
        return f"{self.participant}: {self.capacity_mw:,} MW of {', '.join(fuels[:4])}{'…' if fuels[4:] else ''}"


class Seat(NamedTuple):
    team: Team
    portfolio: Portfolio
    sign_in: SignIn | None


class Standing(NamedTuple):
    place: int
    name: str
    participant: str
    capacity_mw: int
    takings: Takings

    @property
    def profit_per_mw(self) -> Decimal | None:
        return self.takings.profit / self.capacity_mw if self.capacity_mw else None


class Board(NamedTuple):
    from_at: datetime
    to_at: datetime
    standings: list[Standing]


def portfolios(at: datetime) -> dict[str, Portfolio]:
    owned = defaultdict(list)
    for unit in units_at(at).values():
        if unit.is_dispatched and unit.kind != UnitKind.LINK:
            owned[unit.participant].append(unit)
    return {owner: Portfolio(owner, owned[owner]) for owner in sorted(owned)}


def seats(at: datetime) -> list[Seat]:
    """For the teacher alone, since they hold passwords."""
    held, sign_ins = portfolios(at), {entry.username: entry for entry in demo_sign_ins()}
    return [
        Seat(team, held.get(team.pk, Portfolio(team.pk, [])), sign_ins.get(trader_name(team.pk)))
        for team in Team.objects.order_by("name")
    ]


def board() -> Board | None:
    """None unless this is a sandbox whose teacher has switched it on."""
    switch, state = Leaderboard.objects.first(), clock.state()
    if switch is None or not state.sandbox:
        return None
    from_at = switch.from_at
    to_at = min(max(runs.last_interval_end() or from_at, from_at), from_at + LONGEST_CONTEST)
    names, held = dict(Team.objects.values_list("participant", "name")), portfolios(state.now)
    asked = (from_at, to_at, sorted(names))
    if (kept := cache.get("leaderboard")) is None or kept[0] != asked:
        kept = asked, _takings(names, from_at, to_at)
        cache.set("leaderboard", kept, CACHE_SECONDS)
    takings: dict[str, Takings] = kept[1]
    standings = []
    for owner in sorted(names, key=lambda owner: (-takings[owner].profit, names[owner])):
        place = 1 + sum(other.profit > takings[owner].profit for other in takings.values())
        capacity_mw = held[owner].capacity_mw if owner in held else 0
        standings.append(Standing(place, names[owner], owner, capacity_mw, takings[owner]))
    return Board(from_at, to_at, standings)


def _takings(owners: Collection[str], from_at: datetime, to_at: datetime) -> dict[str, Takings]:
    """From dispatch, so that it keeps up with the class. Only compensation waits for its day to be settled."""
    takings, units = {owner: Takings() for owner in owners}, {**units_at(from_at), **units_at(to_at)}
    span = {"interval_end_at__gt": from_at, "interval_end_at__lte": to_at}
    prices = {(row.region_id, row.interval_end_at): row for row in Price.objects.filter(is_current=True, **span)}
    fcas_prices = {key: {each.value: getattr(row, each.lower()) for each in FCAS} for key, row in prices.items()}
    rows = UnitDispatch.objects.filter(participant__in=owners, **span)
    columns = rows.values_list("participant", "unit", "interval_end_at", "initial_mw", "target_mw", "fcas_mw")
    for owner, duid, interval_end, initial_mw, target_mw, fcas_mw in columns.iterator():
        unit = units.get(duid)
        if unit and unit.kind != UnitKind.LINK and (key := (unit.region, interval_end)) in prices:
            takings[owner].add_energy(unit, initial_mw, target_mw, prices[key].energy)
            takings[owner].add_fcas(fcas_mw, fcas_prices[key])
    for day in amounts.latest_days(day_at(from_at), day_of(to_at)) if to_at > from_at else ():
        for line in amounts.lines_of(day):
            if line.kind in COMPENSATION and line.participant and line.participant in takings:
                takings[line.participant].compensation += line.amount
    return takings
