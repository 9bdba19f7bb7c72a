"""Sharing what defaulters did not pay: by week (NER 3.15.22), by year (3.15.23) and afterwards (3.15.24)."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from apps.core.billing_time import DAY, WEEK
from apps.core.frozen import Frozen
from apps.core.money import ZERO, apportion, to_cents

JULY = 7


class Claim(Frozen, frozen=True):
    """A creditor's statement. `spot` is its SAP: the net of its spot and reallocation amounts, if positive."""

    total: Decimal
    spot: Decimal


def reductions(claims: Mapping[str, Claim], unpaid: Decimal) -> dict[str, Decimal]:
    """SAP less AAP for each creditor. The terms of 3.15.22(a) come to A = B less what is unpaid.

    Nobody loses more than its spot amount or its whole payment: the others bear the excess while they can.
    """
    weights = {name: claim.spot for name, claim in claims.items() if claim.spot > 0}
    most = {name: min(claim.total, claim.spot) for name, claim in claims.items()}
    reduced = dict.fromkeys(claims, ZERO)
    while unpaid > 0 and weights:
        shares = apportion(unpaid, weights)
        exhausted = [name for name, share in shares.items() if share > most[name]]
        if not exhausted:
            return reduced | shares
        for name in exhausted:
            reduced[name] = most[name]
            unpaid -= most[name]
            del weights[name]
    return reduced


def recovered(unpaid_then: Decimal, unpaid_now: Decimal, reduced: Decimal) -> Decimal:
    """A week's late payments that count in C. Creditors are repaid before the market is."""
    return min(max(unpaid_then - unpaid_now, ZERO), reduced)


def interest_passed_on(interest: Decimal, unpaid_then: Decimal, reduced: Decimal) -> Decimal:
    """Creditors have the defaulters' interest to the extent that they bore the loss (3.15.23(b), 3.15.24(b))."""
    return to_cents(interest * reduced / unpaid_then)


def entitlements(due: Mapping[str, Decimal], available: Decimal) -> dict[str, Decimal]:
    """SAP1 times SS for each participant, where `due` is its SAP1 and `available` is A1 + C.

    Each then lacks the same share of its SAP1, so a later recovery shared this way is pro rata to the reductions.
    """
    return apportion(available, due)


def financial_year(week_start: date) -> int:
    """The year in whose June the financial year ends. A week belongs to the one that holds its last day."""
    last_day = week_start + WEEK - DAY
    return last_day.year + (last_day.month >= JULY)


def week_starts_of(year: int) -> tuple[date, date]:
    """The earliest and latest dates on which a week of the financial year can start."""
    return date(year - 1, JULY, 1) - WEEK + DAY, date(year, JULY, 1) - WEEK


def year_name(year: int) -> str:
    return f"{year - 1}-{year % 100:02}"
