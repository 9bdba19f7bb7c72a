from apps.wem.statements.selectors.issued import contracts, latest_run, lines_of, statements, versions_of, visible_to
from apps.wem.statements.selectors.public import account_summary, metered_totals_on
from apps.wem.statements.selectors.verification import faults

__all__ = [
    "account_summary",
    "contracts",
    "faults",
    "latest_run",
    "lines_of",
    "metered_totals_on",
    "statements",
    "versions_of",
    "visible_to",
]
