from datetime import datetime

from apps.interventions.contracting.reckoning import next_due
from apps.interventions.restrictions import services
from apps.interventions.restrictions.models import Restriction


def run_due(at: datetime) -> bool:
    """Settles one period that has ended, or whose meters or prices have changed since."""
    due = next_due(Restriction.objects.all(), at)
    if due:
        services.reckon(due, at=at)
    return due is not None
