"""The automatic bidders' submissions for the next trading day, and their answer to a trip."""

from collections.abc import Iterator
from datetime import date, datetime

from apps.sandbox.rules.wem import bidders
from apps.sandbox.rules.wem.fleet import World
from apps.sandbox.wem import people
from apps.sandbox.wem.acts import Act, act
from apps.wem.balancing import services as balancing
from apps.wem.facilities import selectors as facilities
from apps.wem.lfas import selectors as lfas_held
from apps.wem.lfas import services as lfas
from apps.wem.rules import wem_time
from apps.wem.rules.standing import PORTFOLIO, Outage
from apps.wem.rules.submissions import BalancingSubmission, BilateralSubmission, Cause, LfasSubmission, StemSubmission
from apps.wem.stem import selectors as stem_held
from apps.wem.stem import services as stem
from apps.wem.stem.models import SubmissionKind


def bilateral(world: World, day: date, at: datetime) -> Iterator[Act]:
    outlook, left = _outlook(world, day), people.left_in_stem(SubmissionKind.BILATERAL, day)
    for seller in _participants(outlook):
        if ranges := tuple(bidders.bilateral(outlook, seller, left[seller])):
            yield act("submissions", at, stem.submit_bilateral, BilateralSubmission(seller, ranges, trading_date=day))


def curves(world: World, day: date, at: datetime) -> Iterator[Act]:
    outlook, left = _outlook(world, day), people.left_in_stem(SubmissionKind.STEM, day)
    for participant, capabilities in stem_held.capabilities_on(day, _participants(outlook)).items():
        if ranges := tuple(bidders.stem(outlook, participant, left[participant], capabilities)):
            yield act("submissions", at, stem.submit, StemSubmission(participant, ranges, trading_date=day))


def offers(world: World, day: date, at: datetime, *, of_portfolio: bool) -> Iterator[Act]:
    """For load following, and then for balancing."""
    outlook = _outlook(world, day)
    left_in_lfas, left_in_balancing = people.left_in_lfas(day), people.left_in_balancing(day)
    for code, facility in facilities.balancing_facilities_on(day).items():
        if (code == PORTFOLIO) != of_portfolio:
            continue
        if bands := tuple(bidders.lfas(outlook, facility, left_in_lfas[code])):
            yield act("submissions", at, lfas.submit, LfasSubmission(code, bands, trading_date=day))
        if ranges := tuple(bidders.balancing(outlook, facility, left_in_balancing[code])):
            yield act("submissions", at, balancing.submit, BalancingSubmission(code, ranges, trading_date=day))


def after_trip(world: World, trip: Outage, at: datetime) -> Iterator[Act]:
    """Cuts the offer from the next interval (7A.2.10(a))."""
    day, code = wem_time.trading_date_at(at), trip.facility
    left = people.left_in_balancing(day)[code]
    numbers = [number for number in left if at < wem_time.interval_start(day, number) < trip.end_at]
    if ranges := tuple(bidders.balancing(_outlook(world, day), facilities.facilities_on(day)[code], numbers)):
        record = BalancingSubmission(code, ranges, Cause.INTERNAL_CONSTRAINT, "A machine tripped.", trading_date=day)
        yield act("submissions", at, balancing.submit, record)


def _outlook(world: World, day: date) -> bidders.Outlook:
    plants = world.still_held(facilities.facilities_on(day))
    lfas_mw = max(max(series) for series in lfas_held.quantities_on(day).values())
    return bidders.Outlook(world.seed, day, plants, facilities.price_limits_on(day), facilities.outage_mw(day), lfas_mw)


def _participants(outlook: bidders.Outlook) -> list[str]:
    return sorted({plant.facility.participant for plant in outlook.plants})
