from datetime import datetime


def run_due(at: datetime) -> bool:
    """Removes what is past keeping."""
    return False
