"""Builds the market from every record held. It can be run again at any point, and adds only what is missing."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

import msgspec
from django.db import transaction

from apps.core import clock, market_time
from apps.core.models import User
from apps.dispatch.selectors import runs
from apps.operations.archives import selectors
from apps.operations.archives.models import ImportedMarket, Record
from apps.operations.archives.rules import constraints, fleet, grid
from apps.operations.archives.rules.assumptions import assumptions, some_of
from apps.operations.archives.rules.fleet import Plant
from apps.operations.archives.rules.history import Standing
from apps.operations.archives.rules.records import STAND_INS, STANDING, Topic
from apps.operations.archives.services import bids
from apps.operations.archives.services.standing import Builder
from apps.operations.archives.services.turns import Progress, in_turns


def build(market: ImportedMarket, *, by: User | None, progress: Progress) -> None:
    progress("Noting what each unit offers", 0)
    bids.note_what_is_offered()
    standing = {topic: selectors.contents(topic) for topic in Topic if topic not in constraints.TOPICS}
    opens_at, has_a_day = _opening(standing)
    day = market_time.trading_date_at(opens_at)
    _move_clock(market, opens_at, by)
    builder = Builder(clock.now(), by, runs.last_interval_end())
    with_demand = set(selectors.series(Topic.DEMAND, day))
    plants = _build_standing(builder, standing, market_time.trading_day_start(day), with_demand, progress)
    lodging = bids.Lodging(builder.at, by)
    lodging.lodge_all(progress)
    bids.open_links(day, at=builder.at, by=by)

    regions = {holding.region for plant in plants for holding in plant.holdings}
    market.is_ready = market.is_ready or (has_a_day and bool(regions))
    market.needs_building = False
    market.assumptions = msgspec.to_builtins(assumptions(_topics_held(day), plants, regions - with_demand, opens_at))
    market.warnings = [*_shortfalls(market, plants), *builder.warnings, *lodging.warnings()]
    market.save()


def _build_standing(
    builder: Builder, standing: Standing, since: datetime, with_demand: set[str], progress: Progress
) -> list[Plant]:
    plants = fleet.plants(standing, since)
    regions = {holding.region for plant in plants for holding in plant.holdings}
    regions |= with_demand if regions else set()
    builder.add_regions(regions)
    for line in grid.lines(standing, regions, since):
        builder.add_line(line)
        if line.ratings and not line.regulated:
            links = list(fleet.links(standing, line.id, since))
            plants += links
            if not links:
                builder.warnings.append(f"{line.id} carries nothing until MNSP_INTERCONNECTOR is loaded.")
    builder.add_participants(plants, dict(standing[Topic.PARTICIPANT]))
    in_turns(plants, builder.add_plant, total=len(plants), stage="Registering units", progress=progress)
    return plants


def _opening(standing: Standing) -> tuple[datetime, bool]:
    """The start of the first interval with bids and demand, and whether there is one. If not, the best guess."""
    bid_days = sorted(set(selectors.days_of(Topic.BID_PERIODS)) & set(selectors.days_of(Topic.BID_DAY)))
    for day in bid_days:
        if periods := selectors.periods_with_demand(day):
            return market_time.period_end(day, min(periods) - 1), True
    starts = [date.fromisoformat(row["START_DATE"][:10]) for row in standing[Topic.UNIT_SUMMARY].values()]
    today = market_time.trading_date_at(clock.now())
    return market_time.trading_day_start(bid_days[0] if bid_days else max(starts, default=today)), False


@transaction.atomic
def _move_clock(market: ImportedMarket, opens_at: datetime, by: User | None) -> None:
    """Only until the first dispatch. After that the clock is the operator's."""
    if market.opens_at != opens_at and runs.last_interval_end() is None:
        clock.set_to(opens_at, by=by)
    market.opens_at = opens_at
    market.save(update_fields=["opens_at"])


def _topics_held(first_day: date) -> set[Topic]:
    relevant = Record.objects.exclude(day__gt=STANDING, day__lt=str(first_day))
    held = {Topic(topic) for topic in relevant.values_list("topic", flat=True).distinct()}
    return held | {topic for topic, stand_in in STAND_INS.items() if stand_in in held}


def _shortfalls(market: ImportedMarket, plants: Sequence[Plant]) -> Iterator[str]:
    if not market.is_ready:
        yield selectors.what_is_awaited()
    if duids := [plant.duid for plant in plants if not plant.holdings]:
        yield (
            f"{len(duids):,} units of the registration list take no part, because DUDETAILSUMMARY gives them no owner "
            f"or loss factor: {some_of(duids)}."
        )
