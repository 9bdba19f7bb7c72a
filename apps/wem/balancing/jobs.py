from datetime import datetime

from apps.wem.balancing.services import running


def run_due(at: datetime) -> bool:
    """Dispatches, prices and forecasts, if any of them is due."""
    return running.is_due(at) and running.step(at)
