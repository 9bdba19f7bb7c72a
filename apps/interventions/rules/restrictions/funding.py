"""The restriction shortfall amount and its limits (NER 3.12A.7)."""

from collections.abc import Sequence
from decimal import Decimal

from apps.core.money import ZERO, apportion, to_cents
from apps.interventions.rules.restrictions.acceptance import Terms

EXPERT_THRESHOLD = Decimal(-100_000)
DAYS_TO_APPOINT = 10
BUSINESS_DAYS_TO_REPORT = 50


def needs_expert(shortfall: Decimal) -> bool:
    return shortfall < EXPERT_THRESHOLD


def recovery_clause(shortfall: Decimal) -> str:
    """Under which a shortfall or surplus is shared by energy."""
    if needs_expert(shortfall):
        return "3.15.10B(a)(1)"
    return "3.12A.7(h)" if shortfall > 0 else "3.12A.7(f)"


def restricted_share(target_mw: float, available_mw: float, accepted_mw: int) -> Decimal:
    """The part of a unit's output that came from accepted capacity, which is the last that it makes available."""
    restricted_mw = min(target_mw - max(available_mw - accepted_mw, 0), accepted_mw)
    return Decimal(f"{restricted_mw:.3f}") / Decimal(f"{target_mw:.3f}") if restricted_mw >= 0.001 else ZERO


def payments(offers: Sequence[Terms], caps: Sequence[Decimal], receivable: Decimal) -> dict[int, Decimal]:
    """Each offer's price, up to its capacity's worth at each interval's cap (b1); less pro rata if need be (c), (d)."""
    most = {offer.id: to_cents(offer.value_at(caps)) for offer in offers}
    payable = {offer.id: min(to_cents(offer.cost), most[offer.id]) for offer in offers}
    allowed = max(sum(most.values(), ZERO) + receivable, ZERO)
    return apportion(allowed, payable) if sum(payable.values()) > allowed else payable
