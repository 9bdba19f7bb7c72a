"""Chance without state: the same seed, name and time always give the same value."""

import math
from datetime import datetime
from functools import lru_cache
from hashlib import blake2b


@lru_cache(maxsize=8192)
def draw(seed: int, name: str, index: int = 0) -> float:
    """A number from 0 up to 1, spread evenly."""
    digest = blake2b(f"{seed}/{name}/{index}".encode(), digest_size=6).digest()
    return int.from_bytes(digest) / 2**48


def jitter(seed: int, name: str, index: int = 0) -> float:
    """A number from -1 to 1, spread evenly."""
    return 2 * draw(seed, name, index) - 1


def drift(seed: int, name: str, at: datetime, hours: float) -> float:
    """A smooth wander from -1 to 1, which heads for a new value every so many `hours`."""
    position = at.timestamp() / 3600 / hours + draw(seed, f"{name}/phase")
    step = math.floor(position)
    eased = (1 - math.cos(math.pi * (position - step))) / 2
    return (1 - eased) * jitter(seed, name, step) + eased * jitter(seed, name, step + 1)
