from datetime import datetime


def run_due(at: datetime) -> bool:
    return False
