from datetime import datetime

from apps.wem.stem.services import deciding


def run_due(at: datetime) -> bool:
    """Decides the next trading day once its window has closed."""
    return deciding.due_day(at) is not None and deciding.decide_next(at=at)
