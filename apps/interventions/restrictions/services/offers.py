"""Restriction offers, their acceptance, and the rebid that follows (NER 3.12A.1, 3.12A.3, 3.12A.4)."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import TypeVar

from msgspec.structs import replace

from apps.bidding.models import Reservation
from apps.bidding.reservations import reserve
from apps.bidding.rules.reservations import Effect
from apps.core import alerts, audit, market_settings, market_time
from apps.core.market_time import INTERVAL
from apps.core.models import AuditEntry, User
from apps.core.money import to_cents
from apps.core.transactions import one_at_a_time
from apps.interventions.contracting import checks
from apps.interventions.contracting.checks import MOST_MW, require
from apps.interventions.restrictions import selectors
from apps.interventions.restrictions.models import Offer, Restriction
from apps.interventions.rules.restrictions import acceptance
from apps.registration.acting import check_operator
from apps.registration.messages import tell_participant

MOST_OFFERS = 20  # of one unit, in one period
ValueT = TypeVar("ValueT")


@one_at_a_time()
def offer(
    restriction: Restriction, duid: str, mw: Sequence[int], prices: Sequence[Decimal], *, at: datetime, by: User | None
) -> Offer:
    """Offers capacity at a price for each half hour. A unit's bid must make all that it offers available."""
    restriction, first_open = still_open(restriction, at, "3.12A.1(b)(4)")
    unit = selectors.eligible_units(restriction, by, at).get(duid)
    detail = f"Choose a scheduled generating unit in {restriction.region_id} for which you trade."
    require(unit, "duid", detail, "3.12A.1(b)(8)")
    others = list(restriction.offers.filter(unit=duid))
    require(len(others) < MOST_OFFERS, "duid", f"A unit may make {MOST_OFFERS} offers in one period.")
    prices = _by_half_hour("prices", prices, restriction.half_hours)
    cap = market_settings.price_limits(restriction.start_at).cap
    for price in prices:
        checks.check_range("prices", price, 0, to_cents(cap), "3.12A.7(b1)")
    offered_mw = [0] * first_open + acceptance.by_interval(checked_mw(mw, restriction.half_hours))[first_open:]
    require(any(offered_mw), "mw", "Offer some MW in a half hour still to come.", "3.12A.1(b)(7)")
    available_mw = selectors.available_mw(restriction, [duid], at)[duid]
    for index in range(first_open, len(offered_mw)):
        total_mw = offered_mw[index] + sum(other.offered_mw[index] for other in others)
        if offered_mw[index] and total_mw > available_mw[index]:
            when = market_time.show(restriction.start_at + index * INTERVAL)
            detail = f"At {when} {duid}'s offers come to {total_mw:,} MW, but it has {available_mw[index]:,} available."
            require(False, "mw", detail, "3.12A.1(b)(6), (c)(1)")
    made = Offer(restriction=restriction, participant_id=unit.participant if unit else "", unit_id=duid, offered_at=at)
    made.prices = [str(to_cents(Decimal(price))) for price in prices]
    made.offered_mw, made.accepted_mw = offered_mw, [0] * len(offered_mw)
    store(made, "received", "The offer is valid (NER 3.12A.1(b)(5)).", at, by)
    _alert(restriction, "has a new offer to consider", at)
    return made


@one_at_a_time()
def withdraw(made: Offer, *, at: datetime, by: User | None) -> Offer:
    """Withdraws whatever of an offer has not been accepted (NER 3.12A.1(c)(3))."""
    checks.check_trader(made.participant_id, by, "3.12A.1(c)(3)")
    restriction, first_open = still_open(made.restriction, at, "3.12A.1(c)(3)")
    made = restriction.offers.get(pk=made.pk)
    left_mw = made.offered_mw[:first_open] + made.accepted_mw[first_open:]
    require(left_mw != made.offered_mw, "offer", "Only accepted capacity is left, and it binds.", "3.12A.1(c)(2)")
    made.offered_mw = left_mw
    store(made, "withdrawn", "What had not been accepted is withdrawn.", at, by)
    return made


@one_at_a_time()
def revoke(made: Offer, mw: int, *, at: datetime, by: User | None) -> Offer:
    """Takes MW off an accepted offer, and out of dispatch that day unless offered again (NER 3.12A.1(c)(2))."""
    checks.check_trader(made.participant_id, by, "3.12A.1(c)(2)")
    restriction, first_open = still_open(made.restriction, at, "3.12A.1(c)(2)")
    made = restriction.offers.get(pk=made.pk)
    held_mw = max(made.accepted_mw[first_open:])
    require(held_mw, "mw", "Nothing is accepted for the time to come.", "3.12A.1(c)(2)")
    checks.check_range("mw", mw, 1, held_mw, "3.12A.1(c)(2)")
    open_at = checks.first_open_at(at)
    ceilings_mw = selectors.own_mw_today(made.unit_id, open_at, min(mw, held_mw))
    earlier = Reservation.objects.filter(key=f"restriction-revoked:{made.pk}")
    reserve(f"restriction-revoked:{made.pk}", [*earlier, *_rows(made, Effect.CEILING, open_at, ceilings_mw)])
    made.accepted_mw[first_open:] = [max(accepted - mw, 0) for accepted in made.accepted_mw[first_open:]]
    made.offered_mw[first_open:] = made.accepted_mw[first_open:]
    store(made, "revoked", f"{mw:,} MW is revoked, and is out of dispatch for the rest of the trading day.", at, by)
    _alert(restriction, f"has lost {mw:,} MW of accepted capacity", at)
    return made


@one_at_a_time()
def accept_offers(restriction: Restriction, *, at: datetime, by: User | None) -> Restriction:
    """Accepts the cheapest offers that meet the schedule, and terminates the rest on 4 hours' notice (NER 3.12A.3)."""
    check_operator(by)
    restriction, first_open = still_open(restriction, at, "3.12A.3")
    made = list(restriction.offers.order_by("pk"))
    first_terminable = restriction.intervals_before(market_time.interval_ending_by(at + acceptance.TERMINATION_NOTICE))
    schedule_mw = acceptance.by_interval(restriction.schedule_mw)
    accepted = acceptance.balanced(list(_deliverable(restriction, made, at)), schedule_mw, first_open, first_terminable)
    for each in made:
        if accepted[each.pk] != each.accepted_mw:
            each.accepted_mw = accepted[each.pk]
            body = f"The operator now holds {each.terms.accepted_mwh:,.1f} MWh of it, which is rebid at the price cap."
            store(each, "acceptance changed", body, at, by)
    alerts.withdraw(f"restriction-offers:{restriction.pk}", at=at)
    return restriction


def still_open(restriction: Restriction, at: datetime, clause: str) -> tuple[Restriction, int]:
    """The period as it now stands, locked, and how many of its intervals have been dispatched."""
    open_at = checks.first_open_at(at)
    restriction = Restriction.objects.select_for_update(no_key=True).get(pk=restriction.pk)
    is_open = open_at < restriction.end_at and not restriction.is_cancelled
    require(is_open, "restriction", "The restrictions have ended.", clause)
    return restriction, restriction.intervals_before(open_at)


def checked_mw(mw: Sequence[int], half_hours: int) -> list[int]:
    for each in mw:
        checks.check_range("mw", each, 0, MOST_MW)
    return _by_half_hour("mw", mw, half_hours)


def store(made: Offer, what: str, body: str, at: datetime, by: User | None) -> None:
    """Saves an offer, rebids its accepted capacity at the cap, and tells its maker."""
    made.save()
    reserve(f"restriction:{made.pk}", _rows(made, Effect.AT_CAP, made.restriction.start_at, made.accepted_mw))
    accepted = list(acceptance.stretches(made.accepted_mw))
    audit.record("restriction_offer.changed", made.pk, at=at, by=by, what=what, accepted=accepted)
    version = AuditEntry.objects.filter(action="restriction_offer.changed", subject=str(made.pk)).count()
    key = f"restriction-offer:{made.pk}:{version}"
    tell_participant(made.participant_id, f"{made} of {made.unit_id}: {what}", body, made.get_absolute_url(), key, at)


def _deliverable(restriction: Restriction, made: Sequence[Offer], at: datetime) -> Iterator[acceptance.Terms]:
    """The offers, less what their units' bids no longer make available. A unit's earlier offers come first."""
    spare_mw = selectors.available_mw(restriction, {each.unit_id for each in made}, at)
    for each in made:
        spare_mw[each.unit_id] = [
            spare - mw for spare, mw in zip(spare_mw[each.unit_id], each.accepted_mw, strict=True)
        ]
    for each in made:
        offered_mw, spare = [], spare_mw[each.unit_id]
        for index, (offered, accepted) in enumerate(zip(each.offered_mw, each.accepted_mw, strict=True)):
            more_mw = min(offered - accepted, max(spare[index], 0))
            spare[index] -= more_mw
            offered_mw.append(accepted + more_mw)
        yield replace(each.terms, offered_mw=tuple(offered_mw))


def _rows(made: Offer, effect: Effect, start_at: datetime, by_interval_mw: Sequence[float]) -> Iterator[Reservation]:
    for first, following, mw in acceptance.stretches(by_interval_mw):
        if mw or effect == Effect.CEILING:
            start, end = start_at + first * INTERVAL, start_at + following * INTERVAL
            yield Reservation(unit_id=made.unit_id, effect=effect, start_at=start, end_at=end, mw=mw)


def _by_half_hour(field: str, values: Sequence[ValueT], half_hours: int) -> list[ValueT]:
    detail = f"Give one value for the whole period, or one for each of its {half_hours} half hours, not {len(values)}."
    require(len(values) in (1, half_hours), field, detail, "3.12A.1(b)(7)")
    return list(values) * (half_hours // len(values))


def _alert(restriction: Restriction, what: str, at: datetime) -> None:
    message = f"{restriction} {what} (NER 3.12A.3)."
    alerts.raise_alert(f"restriction-offers:{restriction.pk}", message, at=at, link=restriction.get_absolute_url())
