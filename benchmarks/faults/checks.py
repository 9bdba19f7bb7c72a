"""What must hold after the faults. Each check lists the ways in which it does not."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

ANSWERS = (201, 422, 503)  # accepted, refused under the rules, and to be tried again


class Posted(NamedTuple):
    """One posting's change to a participant's settlement account. Money received from it is positive."""

    kind: str
    participant: str
    description: str
    amount: Decimal


@dataclass
class Seen:
    """What the clients were told, and what the database holds. Prices are of energy, by interval and region."""

    bids_acknowledged: dict[str, float] = field(default_factory=dict)  # MW, by reason
    bids_stored: list[tuple[str, float]] = field(default_factory=list)
    regions: list[str] = field(default_factory=list)
    intervals_passed: list[datetime] = field(default_factory=list)
    prices: list[tuple[datetime, str, float]] = field(default_factory=list)
    failed_runs: list[str] = field(default_factory=list)
    heard: list[list[tuple[datetime, str, float]]] = field(default_factory=list)  # by each listener
    receipts_acknowledged: dict[str, Decimal] = field(default_factory=dict)  # by reference
    statements: list[tuple[str, str, Decimal]] = field(default_factory=list)  # final ones: participant, week, total
    posted: list[Posted] = field(default_factory=list)
    statuses: Counter[int] = field(default_factory=Counter)
    mishaps: list[str] = field(default_factory=list)


def bids_are_kept(seen: Seen) -> Iterator[str]:
    if not seen.bids_acknowledged:
        yield "No bid was acknowledged."
    stored = Counter(seen.bids_stored)
    for reason, mw in seen.bids_acknowledged.items():
        if stored[reason, mw] != 1:
            yield f"The acknowledged bid '{reason}' is stored {stored[reason, mw]} times."


def intervals_have_one_set_of_prices(seen: Seen) -> Iterator[str]:
    if not seen.intervals_passed:
        yield "No interval passed."
    counts = Counter((end, region) for end, region, _ in seen.prices)
    for end in sorted({*seen.intervals_passed, *(end for end, _ in counts)}):
        for region in seen.regions:
            if counts[end, region] != 1:
                yield f"{region} has {counts[end, region]} prices for {end}."
    yield from (f"A run failed: {error}" for error in seen.failed_runs)


def listeners_have_every_price(seen: Seen) -> Iterator[str]:
    if not seen.heard:
        yield "Nobody listened."
    for number, heard in enumerate(seen.heard, start=1):
        if missed := set(seen.prices) - set(heard):
            yield f"Listener {number} missed {len(missed)} prices, from {min(missed)[0]}."
        if false := set(heard) - set(seen.prices):
            yield f"Listener {number} heard {len(false)} prices that are not stored, from {min(false)[0]}."


def receipts_are_posted_once(seen: Seen) -> Iterator[str]:
    if not seen.receipts_acknowledged:
        yield "No receipt was acknowledged."
    for reference, amount in seen.receipts_acknowledged.items():
        amounts = [each.amount for each in seen.posted if each.description.endswith(f": {reference}")]
        if amounts != [amount]:
            yield f"The receipt '{reference}' of ${amount} is posted as {amounts}."


def statements_are_settled_once(seen: Seen) -> Iterator[str]:
    """Every final statement has fallen due by the end, so each is posted once and met by one movement of money."""
    if not any(each.kind == "payment" for each in seen.posted):
        yield "No creditor was paid."
    for (participant, week), count in Counter(each[:2] for each in seen.statements).items():
        if count > 1:
            yield f"{participant} has {count} final statements for {week}."
    for name in sorted({participant for participant, _, _ in seen.statements}):
        totals = sorted(total for participant, _, total in seen.statements if participant == name and total)
        own = [each for each in seen.posted if each.participant == name]
        billed = sorted(each.amount for each in own if each.kind == "billing-run")
        moved = sorted(-each.amount for each in own if each.kind != "billing-run")
        for what, amounts in (("billed", billed), ("settled", moved)):
            if amounts != totals:
                yield f"{name} was {what} ${sum(amounts)} in {len(amounts)} sums, not ${sum(totals)} in {len(totals)}."


def service_is_orderly(seen: Seen) -> Iterator[str]:
    for status, count in seen.statuses.items():
        if status not in ANSWERS:
            yield f"{count} requests were answered with {status}."
    yield from seen.mishaps


CHECKS = (
    bids_are_kept,
    intervals_have_one_set_of_prices,
    listeners_have_every_price,
    receipts_are_posted_once,
    statements_are_settled_once,
    service_is_orderly,
)


def breaches(seen: Seen) -> list[str]:
    return [breach for check in CHECKS for breach in check(seen)]
