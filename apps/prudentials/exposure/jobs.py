from datetime import datetime

from apps.prudentials.credit import rounds
from apps.prudentials.exposure.selectors import market
from apps.prudentials.exposure.services import determining, watching


def run_due(at: datetime) -> bool:
    """Each half hour: the regions' history, then reviews that are due, then everyone's position."""
    if not rounds.is_due("positions", at) or not market.has_method(at):
        return False
    if not (watching.sum_up_days(at) or determining.review_due(at)):
        watching.take_positions(at)
        rounds.mark_done("positions", at)
    return True
