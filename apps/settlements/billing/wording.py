"""What a statement says in words, alike on its page, in its PDF and in the inbox."""

from apps.core.templatetags.market import dollars
from apps.settlements.billing.models import Statement
from apps.settlements.rules.billing.calendar import RunKind
from apps.settlements.rules.payments import timetable
from apps.settlements.rules.payments.bank_files import payment_reference

ESTIMATED = "This amount rests partly on estimated energy (NER 3.15.12(b)). Readings that come later will replace it."


def title(statement: Statement) -> str:
    run = statement.run
    name = run.label if run.stage.is_revision else f"{run.label} statement"
    return f"{name} for {statement.participant_id}, week from {run.week_start_date}"


def outcome(statement: Statement) -> str:
    """Who pays whom, and when."""
    run, who = statement.run, statement.participant_id
    amount = dollars(abs(statement.total))
    payment = f"the market pays {who} {amount}" if statement.total > 0 else f"{who} pays the market {amount}"
    if run.kind == RunKind.FINAL:
        return f"On {run.payment_date}, {payment}." if statement.total else "There is nothing to pay."
    if run.kind == RunKind.PRELIMINARY:
        return f"On these figures {payment}. Nothing is due until the final statement, which adds any carried amounts."
    revised = f"The week's revised amount is {dollars(statement.total)}."
    if not run.issued_at:
        return revised
    if adjustment := statement.adjustments.first():
        return (
            f"{revised} The change of {dollars(adjustment.total)} goes, with interest, on the first final statement "
            f"issued on or after {adjustment.not_before_date} (NER 3.15.19(d))."
        )
    return f"{revised} It has not changed, so there is nothing to pay."


def how_to_pay(statement: Statement) -> str:
    """Blank unless the participant must pay. A draft has no reference yet, as redrafting renumbers it."""
    run = statement.run
    if not (run.issued_at and run.payment_date and statement.total < 0):
        return ""
    due = timetable.show_sydney(timetable.due_at(run.payment_date))
    return f"Pay in cleared funds by {due}, with the reference {payment_reference(statement.pk)} (NER 3.15.16)."


def sentences(statement: Statement) -> list[str]:
    said = [outcome(statement)]
    if instruction := how_to_pay(statement):
        said.append(instruction)
    if statement.run.reason:
        said.append(f"Reason for this revision: {statement.run.reason}")
    if statement.estimates:
        said.append(ESTIMATED)
    return said
