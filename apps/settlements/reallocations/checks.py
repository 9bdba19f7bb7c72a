"""Who may act on a request, and whether the market can take it."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from django.core.exceptions import PermissionDenied

from apps.core import market_time
from apps.core.billing_time import DAY, day_at, week_start
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.network import selectors as network
from apps.registration import selectors as registration
from apps.registration import suspensions
from apps.registration.models import Participant
from apps.settlements.billing.models import BillingRun, RunKind
from apps.settlements.rules import reallocation as rules
from apps.settlements.rules.reallocation import Terms

MOST_DAYS_AHEAD = 3 * 366
MOST_PER_MINUTE = 60


def acting_party(by: User | None, parties: Sequence[str]) -> str:
    """The first of the parties for which a user trades."""
    own = parties if by is None else registration.trading_participant_ids(by)
    for party in parties:
        if party in own:
            return party
    raise PermissionDenied(f"Only a trader for {' or '.join(parties)} may do that.")


def proposer_for(user: User, terms: Terms) -> str:
    own = registration.trading_participant_ids(user)
    if own and not {terms.credited, terms.debited} & set(own):
        raise Invalid([Problem("credited", f"One of the two parties must be {' or '.join(own)}.", "3.15.11(c)")])
    return acting_party(user, (terms.credited, terms.debited))


def check_proposal(proposer: str, terms: Terms, at: datetime) -> None:
    problems = [*rules.problems_in(terms), *_unknown_names(terms), *_untimely(terms, at)]
    if proposer not in (terms.credited, terms.debited):
        problems.append(Problem("credited", f"{proposer} must be one of the two parties.", "3.15.11(c)"))
    if problems:
        raise Invalid(problems)
    check_still_possible(terms, at)


def check_still_possible(terms: Terms, at: datetime) -> None:
    """Asked again at agreement and at registration, as either fact may have changed."""
    suspended = suspensions.suspended_at(at)
    problems = [
        Problem(side, f"{party} is suspended, and cannot enter a reallocation.", "3.15.21")
        for side, party in (("credited", terms.credited), ("debited", terms.debited))
        if party in suspended
    ]
    finals = BillingRun.objects.filter(kind=RunKind.FINAL).exclude(issued_at=None)
    if closed := finals.filter(week_start_date__range=(week_start(terms.first_day), terms.last_day)).first():
        detail = f"Final statements are issued for the week from {closed.week_start_date}."
        problems.append(Problem("first_day", detail, "3.15.11(d)(2)"))
    if problems:
        raise Invalid(problems)


def _unknown_names(terms: Terms) -> Iterator[Problem]:
    for side, party in (("credited", terms.credited), ("debited", terms.debited)):
        if not Participant.objects.filter(pk=party).exists():
            yield Problem(side, f'There is no participant "{party}".')
    regions = network.region_ids()
    if terms.region and terms.region not in regions:
        yield Problem("region", f"Choose from {', '.join(regions)}.")


def _untimely(terms: Terms, at: datetime) -> Iterator[Problem]:
    if terms.first_day > day_at(at) + MOST_DAYS_AHEAD * DAY:
        yield Problem("first_day", "Start within three years.")
    elif at >= (deadline := rules.lodging_deadline(terms.first_day)):
        detail = f"Requests for the week of {terms.first_day} closed at {market_time.show(deadline)}."
        yield Problem("first_day", detail, "3.15.11(d)(2)")
