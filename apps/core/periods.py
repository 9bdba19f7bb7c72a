"""Checks on a period that an operator asks for."""

from datetime import datetime

from apps.core import market_time
from apps.core.errors import Problem


def period_problems(earliest: datetime, **times: datetime | None) -> list[Problem]:
    """What is wrong with `times`, each under its field's name. They must rise, and those left out are skipped."""
    problems = []
    previous = None
    for field, time in times.items():
        if time is None:
            continue
        if not market_time.is_interval_end(time):
            problems.append(Problem(field, "Choose a multiple of five minutes."))
        elif time < earliest:
            problems.append(Problem(field, f"Nothing can change before {market_time.show(earliest)}."))
        elif previous and time <= previous:
            problems.append(Problem(field, f"The end must come after the start, {market_time.show(previous)}."))
        previous = time
    return problems
