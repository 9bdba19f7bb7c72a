"""Who may take part (NER 3.18.2(b), (g))."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from apps.auctions.models import Agreement, Exclusion
from apps.auctions.selectors import holdings
from apps.core.errors import Problem
from apps.core.products import UnitKind
from apps.registration import selectors as registration
from apps.registration import suspensions
from apps.registration.models import UnitRegistration
from apps.registration.rules.categories import Category
from apps.settlements.amounts import selectors as amounts

ELIGIBLE = {Category.CUSTOMER, Category.GENERATOR, Category.BIDIRECTIONAL_PROVIDER, Category.TRADER}


class Standing(NamedTuple):
    participant: str
    signed_at: datetime | None
    obstacles: list[str]
    margin_lodged: Decimal


def agreement_of(participant: str) -> Agreement | None:
    return Agreement.objects.filter(participant=participant, ended_at=None).first()


def bars(participant: str, at: datetime) -> Iterator[Problem]:
    """What stops it from signing the agreement, and from bidding."""
    categories = registration.categories_at(participant, at)
    if not categories & ELIGIBLE:
        detail = "Only customers, generators, bi-directional providers and traders may take part."
        yield Problem("participant", detail, "3.18.2(b)(1)")
    if Category.NETWORK_SERVICE_PROVIDER in categories and not _only_runs_a_link(participant, at):
        yield Problem("participant", "A transmission network provider may not take part.", "3.18.2(g)(2)")
    if participant in suspensions.suspended_at(at):
        yield Problem("participant", f"{participant} is suspended after a default event.", "3.18.2(g)(4)")
    for each in Exclusion.objects.filter(participant=participant, start_at__lte=at).exclude(ended_at__lte=at):
        detail = f"{participant} is excluded. {each.get_ground_display()}: {each.reason}"
        yield Problem("participant", detail, f"3.18.2(g)({each.ground})")


def obstacles(participant: str, at: datetime) -> list[Problem]:
    """What stops it from bidding."""
    problems = list(bars(participant, at))
    if not agreement_of(participant):
        problems.append(Problem("participant", f"{participant} has no participation agreement.", "3.18.2(g)(1)"))
    return problems


def standing_of(participant: str, at: datetime) -> Standing:
    agreement = agreement_of(participant)
    messages = [problem.message for problem in obstacles(participant, at)]
    signed_at = agreement.signed_at if agreement else None
    return Standing(participant, signed_at, messages, holdings.margin_lodged(participant))


def register(at: datetime) -> list[Standing]:
    """Everyone who has ever signed or been excluded."""
    signed = Agreement.objects.values_list("participant", flat=True)
    excluded = Exclusion.objects.values_list("participant", flat=True)
    return [standing_of(participant, at) for participant in sorted({*signed, *excluded})]


def _only_runs_a_link(participant: str, at: datetime) -> bool:
    """The register has one category for transmission providers and for the owners of links that bid."""
    links = UnitRegistration.objects.at(at).filter(participant=participant, unit__kind=UnitKind.LINK)
    return links.exists() and not amounts.providers().at(at).filter(participant=participant).exists()
