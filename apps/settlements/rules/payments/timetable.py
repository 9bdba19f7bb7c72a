"""The times of a payment day (NER 3.15.16, 3.15.17), and the order in which debts are met."""

from collections.abc import Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import TypeVar

from apps.core.billing_time import SYDNEY

KeyT = TypeVar("KeyT")
DUE_TIME = time(10, 30)
PAY_OUT_TIME = time(14)


def due_at(payment_date: date) -> datetime:
    return datetime.combine(payment_date, DUE_TIME, SYDNEY)


def pay_out_at(payment_date: date) -> datetime:
    """Late enough for a claim on credit support, which has 90 minutes (3.15.21(a)(2)), to be met."""
    return datetime.combine(payment_date, PAY_OUT_TIME, SYDNEY)


def show_sydney(at: datetime) -> str:
    return f"{at.astimezone(SYDNEY):%Y-%m-%d %H:%M} Sydney time"


def apply_in_order(money: Decimal, debts: Mapping[KeyT, Decimal]) -> dict[KeyT, Decimal]:
    """How much goes to each debt, the first listed first. Debts that get nothing are left out."""
    applied = {}
    for key, debt in debts.items():
        if (part := min(money, debt)) > 0:
            applied[key] = part
            money -= part
    return applied
