from collections.abc import Sequence
from itertools import groupby


def spans(numbers: Sequence[int]) -> str:
    """Rising interval numbers in words, as "intervals 1 to 4, 9"."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    named = ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"intervals {named}" if len(numbers) > 1 else f"interval {named}"
