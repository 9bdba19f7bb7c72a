"""What an imported market takes for granted, given what its archives hold and lack."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime

from apps.core.frozen import Frozen
from apps.core.products import UnitKind
from apps.operations.archives.rules.bids import SEMI_SCHEDULED_LIMITS_FROM
from apps.operations.archives.rules.fleet import LARGEST_STAGE_MW, Plant
from apps.operations.archives.rules.records import Topic
from apps.registration.rules.units import Fuel, Schedule

NAMES_SHOWN = 6
# A subject, the topics that bear on it, and what is assumed with and without them.
BY_TOPIC = (
    (
        "Network constraints",
        (Topic.CONSTRAINT, Topic.RIGHT_HAND_SIDES),
        "AEMO's constraints apply in the intervals for which they have a right-hand side and an equation. That value "
        "is the published one, so it does not answer to this market's own dispatch.",
        "None was loaded. Only each interconnector's nominal limits hold, which are often far above its real ones, so "
        "regions' prices stay closer together than they did, and no farm is held back by congestion.",
    ),
    (
        "FCAS requirements",
        (Topic.REGION_TERMS, Topic.RIGHT_HAND_SIDES),
        "AEMO's own apply if the first interval dispatched has them. Otherwise the standard ones do.",
        "None was loaded. The standard ones apply to the market as a whole, with no local requirements.",
    ),
    (
        "Starting output",
        (Topic.INITIAL_MW,),
        "At the start, and after a jump of the clock, a unit is at its real output. One with no reading starts "
        "where the bids would put it if it could ramp freely.",
        "At the start, and after a jump of the clock, a unit is where the bids would put it if it could ramp freely.",
    ),
    (
        "Stored energy",
        (Topic.STORED_MWH,),
        "A battery starts with what it really held, or else half full. Its round-trip loss falls on charging.",
        "Each battery starts half full, and again after a jump of the clock. Its round-trip loss falls on charging.",
    ),
    (
        "Wind and sun",
        (Topic.WIND,),
        "A region's real wind and solar availability is shared among its farms in proportion to what each bid as "
        "available, so a farm that bid 0 MW gets none. A farm's own figure is used where one was loaded.",
        "No regional availability was loaded. A farm has its own real availability or output where that was loaded, "
        "and otherwise all that it bid, whatever the weather or the hour.",
    ),
    (
        "Loss curves",
        (Topic.LOSS_POINTS,),
        "",
        "No break points were loaded, so each interconnector's losses follow twenty even segments.",
    ),
    ("Capacity", (Topic.UNIT_DETAIL,), "", "DUDETAIL was not loaded, so each unit's capacity is taken from its bids."),
)
ALWAYS = {
    "Demand": "Each region's is AEMO's TOTALDEMAND, known exactly. Like this market's, it leaves out scheduled loads "
    "and interconnector losses, which dispatch adds.",
    "Plant": "Every unit meets its target exactly, and is on automatic control if it offers regulation. FCAS is "
    "enabled but never called on. Nothing trips, unless its real bids show it.",
    "Bids": "Each interval has the bid that really applied to it, so rebids are known in advance and nobody reacts to "
    "this market's prices. Bids that break today's checks are kept. After a unit's last bid, that one rolls over.",
    "FCAS capability": "A unit may offer the services that it really bid, up to the least total of its bands, or "
    "those in the registration list.",
    "Largest contingency": "One of a unit's generating sets trips at a time. An aggregate, a farm, a battery or a "
    f"hydro station has sets of at most {LARGEST_STAGE_MW} MW.",
}


class Assumption(Frozen, frozen=True):
    subject: str
    text: str


def some_of(names: Collection[str]) -> str:
    shown = ", ".join(sorted(names)[:NAMES_SHOWN])
    return shown if len(names) <= NAMES_SHOWN else f"{shown} and {len(names) - NAMES_SHOWN:,} more"


def assumptions(
    held: Collection[Topic], plants: Sequence[Plant], without_demand: Collection[str], opens_at: datetime
) -> list[Assumption]:
    """`held` are the topics that have records for the market's days."""
    texts = {subject: yes if all(each in held for each in topics) else no for subject, topics, yes, no in BY_TOPIC}
    texts |= dict(_about_plants([plant for plant in plants if plant.holdings])) | ALWAYS
    if without_demand:
        texts["Missing demand"] = (
            f"None was loaded for {some_of(without_demand)} on the first day. It is taken as 0 MW."
        )
    if opens_at.date() < SEMI_SCHEDULED_LIMITS_FROM:
        texts["Semi-scheduled bids"] = (
            f"Until {SEMI_SCHEDULED_LIMITS_FROM} dispatch ignored a farm's MAXAVAIL, so the sum of its bands stands in."
        )
    return [Assumption(subject, text) for subject, text in texts.items() if text]


def _about_plants(plants: Sequence[Plant]) -> Iterator[tuple[str, str]]:
    if lines := {plant.interconnector for plant in plants if plant.interconnector}:
        offer = "offers its whole capacity each way at no margin, with no ramp limit or no-go zone"
        yield "Market links", f"{some_of(lines)} has no archived bids, and {offer}."
    batteries = [plant for plant in plants if plant.kind == UnitKind.BIDIRECTIONAL]
    if duids := [plant.duid for plant in batteries if plant.holdings[0].capability.storage_mwh is None]:
        yield "Unknown storage", f"Only bids limit the energy of {some_of(duids)}."
    farms = [plant for plant in plants if plant.holdings[0].schedule == Schedule.SEMI_SCHEDULED]
    if duids := [plant.duid for plant in farms if plant.fuel not in (Fuel.WIND, Fuel.SOLAR)]:
        yield "Unknown fuel", f"{some_of(duids)} cannot be told as wind or solar, and so has no share of a region's."
