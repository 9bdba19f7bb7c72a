"""What the simulation needs to know of the market."""

from collections.abc import Mapping
from datetime import datetime

from apps.bidding.models import Bid, Method, Submission
from apps.core.products import Service
from apps.dispatch.models import Flow, UnitDispatch
from apps.dispatch.selectors import runs
from apps.registration.models import Membership, Role
from apps.registration.rules.units import RegisteredUnit
from apps.sandbox.rules import fleet
from apps.sandbox.rules.plant import Instruction


def plants_as_built(units: Mapping[str, RegisteredUnit]) -> list[fleet.Plant]:
    """The demo's plant, less any that people have transferred, changed, aggregated or deregistered."""
    return [
        plant
        for plant in fleet.plants().values()
        if (unit := units.get(plant.duid))
        and (unit.participant, unit.capability) == (plant.participant, plant.capability())
        and unit.directions(Service.ENERGY)
    ]


def units_bid_by_people() -> set[str]:
    """Units that have ever had a bid from anyone but an automatic bidder."""
    by_people = Submission.objects.exclude(method=Method.AUTOMATIC)
    return set(Bid.objects.filter(submission__in=by_people).values_list("series__unit", flat=True).distinct())


def participants_with_traders() -> set[str]:
    traders = Membership.objects.filter(role__in=[Role.TRADER, Role.ADMINISTRATOR])
    return set(traders.values_list("participant", flat=True))


def last_targets(before: datetime) -> tuple[dict[str, Instruction], dict[str, float]]:
    """Units' instructions and interconnectors' flows in the last interval that was solved."""
    run = runs.last_solved_before(before)
    if run is None:
        return {}, {}
    units = UnitDispatch.objects.filter(run=run).values_list("unit", "target_mw", "semi_dispatch_cap")
    flows_mw = dict(Flow.objects.filter(run=run).values_list("interconnector", "flow_mw"))
    return {duid: Instruction(target_mw, capped) for duid, target_mw, capped in units}, flows_mw
