from datetime import datetime

from apps.interventions.contracting.reckoning import next_due
from apps.interventions.reserves import services
from apps.interventions.reserves.models import Activation


def run_due(at: datetime) -> bool:
    """Closes one activation that has ended, or whose meters or prices have changed since."""
    due = next_due(Activation.objects.all(), at)
    if due:
        services.reckon(due, at=at)
    return due is not None
