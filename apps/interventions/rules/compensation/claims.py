"""Which claims may be made, who decides them, and what they add (NER 3.12.2, 3.14.5B, 3.14.6, 3.15.7B)."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from apps.core.business_days import business_days_after
from apps.core.errors import Problem
from apps.core.frozen import Frozen, Labelled
from apps.core.money import ZERO
from apps.interventions.rules.compensation.affected import THRESHOLD, over_threshold
from apps.interventions.rules.compensation.awards import Award, Ground

DAYS_TO_CLAIM = 15
DAYS_TO_CLAIM_FOR_ADMINISTERED_PRICES = 5
LARGE_CLAIM = Decimal(20_000)
LARGE_TOTAL = Decimal(100_000)
LARGE_SUSPENSION_CLAIM = Decimal(50_000)
OBJECTING_SHARE = Decimal("0.25")
INTERVENTION_GROUNDS = (Ground.DIRECTED, Ground.AFFECTED)


class Item(Frozen, frozen=True):
    """A component of a claim. A saving or other revenue is negative."""

    description: str
    dollars: Decimal


class Decider(Labelled):
    OPERATOR = "operator"
    OPERATOR_OR_EXPERT = "operator_or_expert"
    EXPERT = "expert"
    COMMISSION = "commission"
    DISPUTE_PANEL = "dispute_panel"


def last_date(ground: Ground, notified_date: date, ended_date: date) -> date | None:
    """The last day on which to claim. A scheduling error has none."""
    if ground == Ground.SCHEDULING_ERROR:
        return None
    if ground == Ground.ADMINISTERED_PRICES:
        return business_days_after(ended_date, DAYS_TO_CLAIM_FOR_ADMINISTERED_PRICES)
    return business_days_after(notified_date, DAYS_TO_CLAIM)


def deduction(award: Award) -> Decimal:
    """What already counts towards the costs itemised. An affected participant itemises only its adjustment."""
    return ZERO if award.ground == Ground.AFFECTED else award.dollars + award.earned


def amount_of(award: Award, items: Sequence[Item]) -> Decimal:
    return sum((item.dollars for item in items), ZERO) - deduction(award)


def problem_with(award: Award, amount: Decimal) -> Problem | None:
    """Why a claim for so much more cannot be made, if it cannot."""
    ground = award.claim_ground
    if ground == Ground.AFFECTED:
        if max(abs(award.calculated), abs(award.calculated + amount)) <= THRESHOLD:
            return Problem("items", "The entitlement or liability claimed must be more than $5,000.", "3.12.2(i)")
        return None if amount else Problem("items", "These items change nothing.", "3.12.2(g)")
    if amount <= 0:
        detail = f"The items must come to more than the ${deduction(award):,.2f} already received or notified."
        return Problem("items", detail, ground.claim_clause)
    if ground == Ground.DIRECTED and amount <= THRESHOLD:
        return Problem("items", f"This claims ${amount:,.2f} more. It must be over $5,000.", "3.15.7B(a4)")
    return None


def decider(ground: Ground, amount: Decimal, all_claimed: Decimal) -> Decider:
    """`all_claimed` is the additional intervention claim (NER 3.12.2(k), (l), 3.14.5B(f), 3.15.7B(c))."""
    if ground in INTERVENTION_GROUNDS:
        return Decider.EXPERT if amount >= LARGE_CLAIM and all_claimed >= LARGE_TOTAL else Decider.OPERATOR
    if ground == Ground.SUSPENSION:
        return Decider.OPERATOR_OR_EXPERT if amount >= LARGE_SUSPENSION_CLAIM else Decider.OPERATOR
    return Decider.COMMISSION if ground == Ground.ADMINISTERED_PRICES else Decider.DISPUTE_PANEL


def objection_stands(objectors: int, referred: int) -> bool:
    """More than a quarter of those referred (NER 3.12.3(a1))."""
    return objectors > referred * OBJECTING_SHARE


def top_up(claimed_on: Award, now: Award, allowed: Decimal) -> Decimal:
    """What a decided claim adds. It fixed a total, so a later change to the formula's amount is not paid twice."""
    if not allowed:
        return ZERO
    if now.ground == Ground.AFFECTED:
        return over_threshold(claimed_on.calculated + allowed) - now.dollars
    return max(deduction(claimed_on) + allowed - deduction(now), ZERO)
