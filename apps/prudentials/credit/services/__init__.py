from apps.prudentials.credit.services.deposits import apply_deposit, decide_deposit, lodge_deposit, return_deposit
from apps.prudentials.credit.services.instruments import (
    assess_provider,
    decide_support,
    draw,
    invalidate_support,
    lodge_support,
    return_support,
)

__all__ = [
    "apply_deposit",
    "assess_provider",
    "decide_deposit",
    "decide_support",
    "draw",
    "invalidate_support",
    "lodge_deposit",
    "lodge_support",
    "return_deposit",
    "return_support",
]
