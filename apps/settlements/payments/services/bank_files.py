"""Receipts from a bank file: all of them, or none."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import IO

from apps.core import audit
from apps.core.errors import Invalid, Problem
from apps.core.files import MEGABYTE, Limits, UserFile, read_stream
from apps.core.frozen import Labelled
from apps.core.models import User
from apps.core.money import ZERO
from apps.core.tables import DateOrder
from apps.core.transactions import one_at_a_time
from apps.registration.models import Participant
from apps.settlements.payments.models import Receipt
from apps.settlements.payments.selectors import balances
from apps.settlements.payments.services import receipts
from apps.settlements.rules.payments import bank_files
from apps.settlements.rules.payments.bank_files import BankRow

LIMITS = Limits(file_bytes=MEGABYTE, total_bytes=MEGABYTE, members=1)
FILES_PER_MINUTE = 30


class Outcome(Labelled):
    NEW = "new"
    ALREADY_RECORDED = "already_recorded"
    NOT_A_RECEIPT = "not_a_receipt"
    FAULTY = "faulty"


@dataclass(frozen=True)
class Match:
    row: BankRow
    outcome: Outcome
    participant: str = ""
    note: str = ""


@dataclass(frozen=True)
class Preview:
    rows: list[Match]

    @property
    def new(self) -> list[Match]:
        return [match for match in self.rows if match.outcome == Outcome.NEW]

    @property
    def faults(self) -> list[Match]:
        return [match for match in self.rows if match.outcome == Outcome.FAULTY]

    @property
    def total(self) -> Decimal:
        return sum((match.row.amount for match in self.new), ZERO)


def open_file(name: str, stream: IO[bytes]) -> UserFile:
    return next(read_stream(name, stream, LIMITS))


def preview(file: UserFile, date_order: DateOrder | None = None, *, at: datetime) -> Preview:
    rows = bank_files.read_rows(file, date_order)
    named = {number for row in rows for number in bank_files.statements_named(row.narrative[:200])}
    owners = dict(balances.final_statements().filter(pk__in=named).values_list("pk", "participant"))
    participants = list(Participant.objects.values_list("id", flat=True))
    recorded = {each.reference: each for each in Receipt.objects.filter(reference__in=[row.key for row in rows])}
    first_lines = {row.key: row.line for row in reversed(rows)}
    matches = []
    for row in rows:
        if row.amount <= 0:
            matches.append(Match(row, Outcome.NOT_A_RECEIPT, note="No money came in."))
        elif first_lines[row.key] != row.line:
            matches.append(Match(row, Outcome.FAULTY, note=f"Line {first_lines[row.key]} has the same transaction id."))
        else:
            matches.append(_match(row, bank_files.payers(row, participants, owners), recorded.get(row.key), at))
    return Preview(matches)


def _match(row: BankRow, payers: set[str], earlier: Receipt | None, at: datetime) -> Match:
    if earlier:
        return _repeat(row, earlier)
    if problems := receipts.problems_of(row.amount, row.received_date, at):
        return Match(row, Outcome.FAULTY, note=" ".join(problem.message for problem in problems))
    if len(payers) != 1:
        found = f"It could be from {' or '.join(sorted(payers))}" if payers else "It names no statement or participant"
        return Match(row, Outcome.FAULTY, note=f'{found}. Put the payer\'s id in a "participant" column.')
    (name,) = payers
    alike = Receipt.objects.filter(participant=name, amount=row.amount, received_date=row.received_date).first()
    return Match(row, Outcome.NEW, name, f'Check that it is not "{alike.reference}" again.' if alike else "")


def _repeat(row: BankRow, earlier: Receipt) -> Match:
    name = earlier.participant_id
    if earlier.reversed_at:
        return Match(row, Outcome.ALREADY_RECORDED, name, "It was reversed. Record the right receipt singly.")
    if earlier.amount != row.amount or row.participant.casefold() not in ("", name.casefold()):
        note = f"It was recorded as ${earlier.amount:,.2f} from {name}. If it is another, give it a transaction id."
        return Match(row, Outcome.FAULTY, name, note)
    return Match(row, Outcome.ALREADY_RECORDED, name)


def record_file(file: UserFile, date_order: DateOrder | None = None, *, at: datetime, by: User | None) -> Preview:
    seen = preview(file, date_order, at=at)
    if seen.faults:
        raise Invalid([Problem(f"{file.name}, line {match.row.line}", match.note) for match in seen.faults])
    with one_at_a_time():
        for match in sorted(seen.new, key=lambda match: match.row.received_date):
            row = match.row
            receipts.record_receipt(
                match.participant, row.amount, row.key, received_date=row.received_date, at=at, by=by
            )
        audit.record("bank_file.recorded", file.name[:100], at=at, by=by, receipts=len(seen.new), total=seen.total)
    return seen
