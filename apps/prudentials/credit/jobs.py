from datetime import datetime

from apps.prudentials.credit import rounds
from apps.prudentials.credit.services import deposits, requirements


def run_due(at: datetime) -> bool:
    """Each half hour: deposits are applied to statements, and credit support is checked against limits."""
    if not rounds.is_due("support", at):
        return False
    deposits.apply_due(at)
    requirements.watch(at)
    rounds.mark_done("support", at)
    return True
