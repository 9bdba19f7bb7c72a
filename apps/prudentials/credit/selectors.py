"""The credit support that the market holds, and what is lacking."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Max, QuerySet

from apps.core import market_settings
from apps.core.money import ZERO
from apps.prudentials.credit.models import Assessment, Deposit, Drawing, Instrument, Requirement
from apps.prudentials.exposure.models import Determination
from apps.prudentials.rules.credit import criteria
from apps.settlements.ledger import selectors as ledger
from apps.settlements.ledger.models import Entry
from apps.settlements.rules.lines import Account


class Verdict(NamedTuple):
    assessment: Assessment
    failings: list[str]


class Shortfall(NamedTuple):
    """Credit support that a participant has been told to provide, and has not."""

    participant: str
    amount: Decimal
    due_at: datetime
    reason: str
    clause: str
    id: int


def verdicts(at: datetime) -> dict[int, Verdict]:
    """Each provider's latest assessment and the criteria that it fails, by its id, in order of name."""
    grade = int(market_settings.values_at(at).get("acceptable_rating_grade", 1))
    latest = Assessment.objects.filter(assessed_at__lte=at).values("provider").annotate(last=Max("id")).values("last")
    found = Assessment.objects.filter(pk__in=latest).select_related("provider").order_by("provider__name")
    return {row.provider_id: Verdict(row, criteria.failings(row.standing, grade)) for row in found}


def provider_failings(at: datetime) -> dict[int, list[str]]:
    """Why each entity cannot back a participant, by its id. The list is empty if it can (NER 3.3.2(a))."""
    return {
        provider: [*failings, *(["itself a market participant"] if assessment.provider.participant_id else [])]
        for provider, (assessment, failings) in verdicts(at).items()
    }


def meeting_criteria(at: datetime) -> set[str]:
    """The participants that need no credit support (NER 3.3.2)."""
    sound = (verdict.assessment.provider for verdict in verdicts(at).values() if not verdict.failings)
    return {provider.participant_id for provider in sound if provider.participant_id}


def instruments() -> QuerySet[Instrument]:
    return Instrument.objects.select_related("provider").prefetch_related("drawings")


def current_instruments(at: datetime) -> QuerySet[Instrument]:
    """Those that can be drawn on, whatever has become of their providers."""
    begun = instruments().filter(accepted_at__lte=at, starts_at__lte=at)
    return begun.exclude(expires_at__lte=at).exclude(ended_at__lte=at)


def support_held(at: datetime) -> dict[str, Decimal]:
    """Undrawn, current and valid credit support, by participant (NER 3.3.5). `at` may lie ahead."""
    sound = [provider for provider, failings in provider_failings(at).items() if not failings]
    held: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for instrument in current_instruments(at).filter(provider__in=sound):
        drawn = sum(drawing.amount for drawing in instrument.drawings.all() if drawing.drawn_at <= at)
        held[instrument.participant_id] += instrument.amount - drawn
    return held


def determinations_at(at: datetime) -> dict[str, Determination]:
    """The prudential settings in force, by participant."""
    latest = Determination.objects.filter(effective_at__lte=at).values("participant").annotate(last=Max("id"))
    found = Determination.objects.filter(pk__in=latest.values("last")).defer("working")
    return {row.participant_id: row for row in found}


def lacking(at: datetime) -> dict[str, Decimal]:
    """By how much support falls short of the maximum credit limit, for those whose does."""
    held, exempt = support_held(at), meeting_criteria(at)
    gaps = {name: row.credit_limit - held[name] for name, row in determinations_at(at).items() if name not in exempt}
    return {name: gap for name, gap in gaps.items() if gap > 0}


def open_requirements() -> QuerySet[Requirement]:
    return Requirement.objects.filter(closed_at=None).order_by("due_at", "id")


def unmet(requirements: Iterable[Requirement], at: datetime) -> list[Shortfall]:
    """What each requirement still lacks. Those that lack nothing are left out."""
    rows = list(requirements)
    gaps = {instant: lacking(instant) for instant in {max(row.cover_at, at) for row in rows}}
    held = support_held(at) if any(row.total is not None for row in rows) else {}
    found = []
    for row in rows:
        name = row.participant_id
        amount = gaps[max(row.cover_at, at)].get(name, ZERO) if row.total is None else row.total - held[name]
        if amount > 0:
            found.append(Shortfall(name, amount, row.due_at, row.get_cause_display(), row.clause, row.pk))
    return found


def shortfalls(at: datetime) -> list[Shortfall]:
    """Credit support that was required, and not supplied by its deadline."""
    return unmet(open_requirements().filter(due_at__lte=at), at)


def deposit_balance(participant_id: str) -> Decimal:
    return ledger.balances(Account.SECURITY_DEPOSIT).get(participant_id, ZERO)


def deposit_entries(participant_id: str) -> QuerySet[Entry]:
    """The participant's account in the security deposit fund, newest first."""
    return ledger.entries().filter(account=Account.SECURITY_DEPOSIT, participant=participant_id)


def drawings(participant_id: str) -> QuerySet[Drawing]:
    own = Drawing.objects.filter(instrument__participant=participant_id)
    return own.select_related("instrument__provider").order_by("-id")


def waiting() -> tuple[QuerySet[Instrument], QuerySet[Deposit]]:
    """What the operator has yet to accept or refuse."""
    undecided = {"accepted_at": None, "refused_at": None}
    return instruments().filter(**undecided), Deposit.objects.filter(**undecided)


def status_of(instrument: Instrument, failings: dict[int, list[str]], at: datetime) -> str:
    tests = {
        "waiting": instrument.is_waiting,
        "refused": instrument.refused_at,
        "ended": instrument.ended_at,
        "expired": instrument.expires_at and instrument.expires_at <= at,
        "provider_unacceptable": failings.get(instrument.provider_id),
        "not_started": instrument.starts_at > at,
        "drawn": not instrument.undrawn,
    }
    return next((status for status, holds in tests.items() if holds), "current")


def backed_by_provider(at: datetime) -> dict[int, Decimal]:
    backed: dict[int, Decimal] = defaultdict(lambda: ZERO)
    for instrument in current_instruments(at):
        backed[instrument.provider_id] += instrument.undrawn
    return backed
