"""A request's life, from proposal to deregistration (NER 3.15.11). With `by=None` the market itself acts."""

from datetime import date, datetime

from django.db.models import Q
from msgspec.structs import replace

from apps.core.errors import Conflict, Invalid, Problem
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration import acting
from apps.settlements.reallocations import checks, selectors
from apps.settlements.reallocations.models import PENDING, Ground, Reallocation, Standing
from apps.settlements.reallocations.steps import record_step
from apps.settlements.rules.reallocation import Basis, Terms, lodging_deadline


@one_at_a_time()
def propose(
    proposer: str,
    terms: Terms,
    reference: str = "",
    *,
    reverses: Reallocation | None = None,
    at: datetime,
    by: User | None,
) -> Reallocation:
    checks.acting_party(by, [proposer])
    checks.check_proposal(proposer, terms, at)
    reallocation = Reallocation.objects.create(
        proposer_id=proposer,
        credited_id=terms.credited,
        debited_id=terms.debited,
        basis=terms.basis,
        region_id=terms.region if terms.basis == Basis.ENERGY else None,
        first_day=terms.first_day,
        last_day=terms.last_day,
        day_type=terms.day_type,
        profile=terms.profile,
        quantity=terms.quantity,
        own_values=[str(value) for value in terms.own_values],
        reference=reference,
        reverses=reverses,
        status=Standing.PROPOSED,
        proposed_at=at,
        agree_by_at=lodging_deadline(terms.first_day),
    )
    record_step(reallocation, "proposed", proposer, at=at, by=by)
    return reallocation


@one_at_a_time()
def agree(number: int, *, at: datetime, by: User | None) -> Reallocation:
    """The other party's consent lodges the request with the operator (NER 3.15.11(c))."""
    reallocation = _held(number, at, Standing.PROPOSED)
    party = checks.acting_party(by, [reallocation.counterparty_id])
    checks.check_still_possible(reallocation.terms, at)
    return _move(reallocation, Standing.AGREED, party, at=at, by=by)


@one_at_a_time()
def decline(number: int, reason: str = "", *, at: datetime, by: User | None) -> Reallocation:
    reallocation = _held(number, at, Standing.PROPOSED)
    party = checks.acting_party(by, [reallocation.counterparty_id])
    return _move(reallocation, Standing.DECLINED, party, reason, at=at, by=by)


@one_at_a_time()
def withdraw(number: int, *, at: datetime, by: User | None) -> Reallocation:
    """A party takes back its consent, which it may until registration."""
    reallocation = _held(number, at, *PENDING)
    consented = reallocation.parties if reallocation.status == Standing.AGREED else [reallocation.proposer_id]
    return _move(reallocation, Standing.WITHDRAWN, checks.acting_party(by, consented), at=at, by=by)


@one_at_a_time()
def register(number: int, conditions: str = "", *, at: datetime, by: User | None) -> Reallocation:
    """NER 3.15.11(e)."""
    acting.check_operator(by)
    reallocation = _held(number, at, Standing.AGREED)
    checks.check_still_possible(reallocation.terms, at)
    reallocation.registered_at, reallocation.conditions = at, conditions
    return _move(reallocation, Standing.REGISTERED, None, conditions, at=at, by=by)


@one_at_a_time()
def refuse(number: int, reason: str, *, at: datetime, by: User | None) -> Reallocation:
    """The operator withholds its consent (NER 3.15.11(a), 3.15.11A(e))."""
    acting.check_operator(by)
    return _move(_held(number, at, Standing.AGREED), Standing.REFUSED, None, reason, at=at, by=by)


@one_at_a_time()
def terminate(number: int, *, at: datetime, by: User | None) -> Reallocation:
    """One party's notice. The second party's deregisters it (NER 3.15.11(f)(3))."""
    reallocation = _held(number, at, Standing.REGISTERED)
    first = reallocation.termination_asked_by_id
    party = checks.acting_party(by, [party for party in reallocation.parties if party != first])
    if first:
        reallocation.deregistered_at = at
        return _move(reallocation, Standing.TERMINATED, party, at=at, by=by)
    reallocation.termination_asked_by_id = party
    reallocation.save()
    record_step(reallocation, "termination_requested", party, at=at, by=by)
    return reallocation


@one_at_a_time()
def deregister(number: int, ground: str, reason: str, *, at: datetime, by: User | None) -> Reallocation:
    """Stops it for the intervals that start from now (NER 3.15.11(f), (g), (l), (m))."""
    acting.check_operator(by)
    reallocation = _held(number, at, Standing.REGISTERED)
    if ground == Ground.CONDITIONS and not reallocation.conditions:
        raise Invalid([Problem("ground", "It was registered with no conditions.", "3.15.11(f)(2)")])
    reallocation.deregistered_at = at
    return _move(reallocation, Standing.DEREGISTERED, None, f"{Ground(ground).label}. {reason}", at=at, by=by)


@one_at_a_time()
def deregister_all(participant_id: str, reason: str, *, at: datetime, by: User | None) -> list[Reallocation]:
    """On a default, stops each request of a participant that has intervals to come, and refuses those pending."""
    acting.check_operator(by)
    theirs = selectors.of_participants([participant_id], at)
    for pending in theirs.filter(Q(stage__in=PENDING)).select_for_update():
        _move(pending, Standing.REFUSED, None, reason, at=at, by=by)
    running = theirs.filter(Q(stage=Standing.REGISTERED))
    return [deregister(each.pk, Ground.DEFAULT, reason, at=at, by=by) for each in running]


@one_at_a_time()
def reverse(number: int, first_day: date | None = None, *, at: datetime, by: User | None) -> Reallocation:
    """Proposes the opposite request, for all of the original's days or those from one on (NER 3.15.11(i))."""
    original = _held(number, at, Standing.REGISTERED, Standing.COMPLETED, Standing.TERMINATED, Standing.DEREGISTERED)
    party = checks.acting_party(by, original.parties)
    if original.reverses_id:
        raise Conflict(f"{original} is itself a reversal. Propose a new request instead.")
    if other := selectors.live_reversal(original, at):
        raise Conflict(f"{other} already reverses it.")
    first_day = first_day or original.first_day
    if not original.first_day <= first_day <= original.last_day:
        raise Invalid([Problem("first_day", f"Choose a day from {original.first_day} to {original.last_day}.")])
    opposite = replace(original.terms, credited=original.debited_id, debited=original.credited_id, first_day=first_day)
    return propose(party, opposite, original.reference, reverses=original, at=at, by=by)


def _held(number: int, at: datetime, *stages: Standing) -> Reallocation:
    """The request, locked, if it is at one of the stages."""
    reallocation = selectors.with_stage(at).select_for_update().get(pk=number)
    if reallocation.standing not in stages:
        raise Conflict(f"That cannot be done now. {reallocation} stands as: {reallocation.standing.label.lower()}.")
    return reallocation


def _move(
    reallocation: Reallocation, status: Standing, party: str | None, text: str = "", *, at: datetime, by: User | None
) -> Reallocation:
    reallocation.status = status
    reallocation.save()
    record_step(reallocation, status.value, party, text, at=at, by=by)
    return selectors.with_stage(at).get(pk=reallocation.pk)
