from datetime import datetime


def run_due(at: datetime) -> None:
    pass
