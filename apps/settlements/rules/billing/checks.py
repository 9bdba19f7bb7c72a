"""What the operator should know about a run before it is issued."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from apps.core.frozen import Frozen, Labelled
from apps.core.money import ZERO
from apps.settlements.rules.amounts import rounding
from apps.settlements.rules.amounts.notes import Note, Topic
from apps.settlements.rules.billing.adjustments import Difference
from apps.settlements.rules.billing.statements import BilledLine, own_lines, total_of
from apps.settlements.rules.lines import Account, Kind, Line

UFE_NOTE_PERCENT = 5
UNALLOCATED_REVIEW_PERCENT = 5
MOVE_NOTE_PERCENT = 5
MOVE_REVIEW_PERCENT = 25
SMALL_DOLLARS = 1000
MOST_NAMED = 5

NotesByDay = Mapping[date, Sequence[Note]]


class Verdict(Labelled):
    """A run for review is issued only by an operator, and one that failed by nobody."""

    PASSED = "passed"
    NOTED = "noted"
    REVIEW = "review"
    FAILED = "failed"


class Check(Frozen, frozen=True):
    name: str
    verdict: Verdict
    finding: str
    is_pool: bool = False


def worst(checks: Iterable[Check]) -> Verdict:
    return max((check.verdict for check in checks), key=list(Verdict).index, default=Verdict.PASSED)


def balance(billed: Iterable[BilledLine], market: Mapping[Account, Decimal]) -> Check:
    participants, markets = total_of(own_lines(billed)), sum(market.values(), ZERO)
    finding = f"Participants have {_dollars(participants)} and the market's accounts {_dollars(markets)}."
    return Check("Sums to zero", Verdict.FAILED if participants + markets else Verdict.PASSED, finding)


def pools(lines: Iterable[Line]) -> list[Check]:
    """What each pool pays out, it collects."""
    checks = []
    for name, pool in rounding.pools(lines).items():
        paid = sum((line.amount for line in pool if line.amount > 0), ZERO)
        collected = sum((-line.amount for line in pool if line.amount < 0), ZERO)
        verdict = Verdict.PASSED if paid == collected else Verdict.FAILED
        checks.append(Check(name, verdict, f"{_dollars(collected)} collected and {_dollars(paid)} paid.", is_pool=True))
    return checks


def estimates(notes: NotesByDay) -> dict[str, list[str]]:
    """By participant, each day's estimated energy and its basis (NER 3.15.14(b))."""
    bases = defaultdict(list)
    for day, of_day in sorted(notes.items()):
        for note in of_day:
            if note.topic == Topic.ESTIMATED and note.participant:
                bases[note.participant].append(f"{day}: {note.text}")
    return dict(bases)


def estimated_energy(notes: NotesByDay) -> Check:
    """Only noted, as an estimate may stand in for the amount (NER 3.15.15A)."""
    found = _about(Topic.ESTIMATED, notes)
    if not found:
        return Check("Estimated energy", Verdict.PASSED, "No energy is estimated.")
    mwh = sum(note.energy_mwh or 0 for note in found)
    whose = sorted({note.participant or "boundary meters" for note in found})
    return Check("Estimated energy", Verdict.NOTED, f"{mwh:,.3f} MWh is estimated, for {_some(whose)}.")


def unaccounted_energy(notes: NotesByDay, lines: Iterable[Line]) -> Check:
    """Each area's and day's counts by its size. A note with no energy says where it could not be worked out."""
    found = _about(Topic.UFE, notes)
    ufe_mwh = sum(abs(note.energy_mwh or ZERO) for note in found)
    bought_mwh = sum(abs(line.energy_mwh or ZERO) for line in lines if line.kind == Kind.ENERGY_PURCHASES)
    finding = f"{ufe_mwh:,.3f} MWh, beside {bought_mwh:,.3f} MWh bought."
    if incomplete := sorted({note.subject for note in found if note.energy_mwh is None}):
        finding += f" It is not all measured or shared in {_some(incomplete)}."
    is_large = ufe_mwh * 100 > UFE_NOTE_PERCENT * bought_mwh
    return Check("Unaccounted-for energy", Verdict.NOTED if is_large or incomplete else Verdict.PASSED, finding)


def unallocated_money(lines: list[Line]) -> Check:
    """Any is noted. It needs review if the market would be left holding, or funding, a large net amount."""
    amounts = [line.amount for line in lines if line.participant is None and line.account == Account.UNALLOCATED]
    gross, paid = sum(map(abs, amounts), ZERO), sum((line.amount for line in lines if line.amount > 0), ZERO)
    if not gross:
        return Check("Unallocated money", Verdict.PASSED, "Every amount has someone to pay it or to be paid.")
    net = sum(amounts, ZERO)
    is_large = abs(net) > SMALL_DOLLARS and abs(net) * 100 > UNALLOCATED_REVIEW_PERCENT * paid
    finding = f"{_dollars(gross)} has nobody to pay or charge: net {_dollars(net)}, beside {_dollars(paid)} paid."
    return Check("Unallocated money", Verdict.REVIEW if is_large else Verdict.NOTED, finding)


def missing_prices(notes: NotesByDay, days: Iterable[date]) -> Check:
    """A day with no prices at all has no notes."""
    gaps = [f"{day} (all day)" for day in days if day not in notes]
    gaps += [f"{day} (in part)" for day in notes if any(note.topic == Topic.MISSING_PRICES for note in notes[day])]
    if not gaps:
        return Check("Missing prices", Verdict.PASSED, "Every interval has its prices.")
    return Check("Missing prices", Verdict.NOTED, f"Not priced, and so not settled: {', '.join(sorted(gaps))}.")


def large_moves(before: Iterable[BilledLine], changes: Iterable[Difference]) -> Check:
    """Moves are measured against the size of the lines, since a participant's net amount may be near zero."""
    sizes: dict[str, Decimal] = defaultdict(Decimal)
    moves: dict[str, Decimal] = defaultdict(Decimal)
    for line in own_lines(before):
        sizes[line.participant] += abs(line.total)
    for change in changes:
        moves[change.participant] += change.change
    large = [
        f"{participant} by {_dollars(move)}"
        for participant, move in sorted(moves.items(), key=lambda item: -abs(item[1]))
        if abs(move) > SMALL_DOLLARS and abs(move) * 100 > MOVE_NOTE_PERCENT * sizes[participant]
    ]
    if not large:
        return Check("Large moves", Verdict.PASSED, "Nobody's amount has moved far from the last version.")
    is_wide = sum(map(abs, moves.values())) * 100 > MOVE_REVIEW_PERCENT * sum(sizes.values())
    return Check("Large moves", Verdict.REVIEW if is_wide else Verdict.NOTED, f"Moved: {_some(large)}.")


def _about(topic: Topic, notes: NotesByDay) -> list[Note]:
    return [note for of_day in notes.values() for note in of_day if note.topic == topic]


def _some(names: Iterable[str]) -> str:
    listed = list(names)
    others = f" and {len(listed) - MOST_NAMED:,} more" if len(listed) > MOST_NAMED else ""
    return ", ".join(listed[:MOST_NAMED]) + others


def _dollars(amount: Decimal) -> str:
    return f"{'-' if amount < 0 else ''}${abs(amount):,.2f}"
