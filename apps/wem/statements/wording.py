"""Sentences that pages, messages and approvals share."""

from apps.wem.statements.models import Statement


def outcome(statement: Statement) -> str:
    name, payable, due = statement.participant_id, statement.payable, statement.run.payment_date
    if not payable:
        return f"{name} has nothing {'more ' if statement.run.is_adjusted else ''}to pay or receive."
    verb = "is to be paid" if payable > 0 else "is to pay"
    return f"{name} {verb} ${abs(payable):,.2f} on {due.day} {due:%B %Y}."


def paid(statement: Statement) -> str:
    direction = "paid to" if statement.payable > 0 else "received from"
    return f"${abs(statement.payable):,.2f} {direction} {statement.participant_id}"
