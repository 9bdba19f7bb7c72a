"""Reads a bank's list of transactions, and finds who made each payment."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal

from apps.core.files import FileRefused, UserFile
from apps.core.frozen import Frozen
from apps.core.money import ZERO
from apps.core.tables import DateOrder, Row, read_table

MOST_ROWS = 500
LONGEST_ID = 100
REFERENCE = re.compile(r"\bSTMT[ -]?(\d{1,12})\b", re.IGNORECASE)
ALIASES = {
    **dict.fromkeys(("value date", "received date"), "date"),
    **dict.fromkeys(("credit", "credit amount", "deposit"), "amount"),
    **dict.fromkeys(("narrative", "description", "details"), "reference"),
    **dict.fromkeys(("debit amount", "withdrawal"), "debit"),
    "participant id": "participant",
    "bank reference": "transaction id",
}


class BankRow(Frozen, frozen=True):
    """`key` is the same for the same transaction in any file. Money going out has a negative `amount`."""

    line: int
    received_date: date
    amount: Decimal
    narrative: str
    participant: str
    key: str


def payment_reference(statement_id: int) -> str:
    return f"STMT-{statement_id}"


def statements_named(narrative: str) -> set[int]:
    return {int(number) for number in REFERENCE.findall(narrative)}


def payers(row: BankRow, participants: Collection[str], owners: Mapping[int, str]) -> set[str]:
    """Those named by the participant column, or else by a statement's reference, or else by an id in the text."""
    if row.participant:
        return {name for name in participants if name.casefold() == row.participant.casefold()}
    by_statement = {owners[number] for number in statements_named(row.narrative) if number in owners}
    return by_statement or {name for name in participants if _has_word(row.narrative, name)}


def _has_word(text: str, word: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(word)}(?!\w)", text, re.IGNORECASE))


def read_rows(file: UserFile, date_order: DateOrder | None = None) -> list[BankRow]:
    table = read_table(file, ("date", "amount", "reference"), aliases=ALIASES, date_order=date_order)
    if not 0 < len(table) <= MOST_ROWS:
        raise FileRefused(f"{file.name}: has {len(table):,} rows; a bank file has 1 to {MOST_ROWS}")
    seen: Counter[str] = Counter()
    return [_read(row, seen) for row in table]


def _read(row: Row, seen: Counter[str]) -> BankRow:
    """With no transaction id, a row is known by its date, amount and text, and by how many like it came before."""
    if any(row.cells[max(row.table.columns.values()) + 1 :]):
        raise row.refusal("amount", "the row has more cells than the header; put quotes round a value with a comma")
    day, narrative = row.day("date"), " ".join(row.raw("reference").split())
    debit = abs(row.optional(row.number, "debit") or ZERO)
    amount = (row.optional(row.number, "amount") or -debit) if debit else row.number("amount")
    if len(key := row.raw("transaction id")) > LONGEST_ID:
        raise row.refusal("transaction id", f"is longer than {LONGEST_ID} characters")
    if not key:
        facts = f"{day}|{amount:.2f}|{_gist(narrative)}"
        seen[facts] += 1
        key = f"{day} {hashlib.sha256(f'{facts}|{seen[facts]}'.encode()).hexdigest()[:12]}"
    return BankRow(row.line, day, amount, narrative, row.raw("participant"), f"Bank {' '.join(key.split())}")


def _gist(text: str) -> str:
    """Its plain letters and digits, which outlast being saved in another encoding."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFC", text).lower())
