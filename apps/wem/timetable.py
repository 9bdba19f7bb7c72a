"""The WEM's work, in the order that each part needs the one before."""

from datetime import datetime

from apps.wem.balancing import jobs as balancing
from apps.wem.lfas import jobs as lfas
from apps.wem.programmes import jobs as programmes
from apps.wem.stem import jobs as stem

MARKET_JOBS = {
    "The STEM auction": stem.run_due,
    "The WEM's load following": lfas.run_due,
    "The WEM's balancing": balancing.run_due,
    "The non-balancing merit order": programmes.run_due,
}


def catch_up(at: datetime) -> None:
    """Does everything that is due, but for settlement."""
    for run_due in MARKET_JOBS.values():
        while run_due(at):
            pass
