"""Who holds the settlements residue units of a directional interconnector (NER 3.18).

The auctions app knows, and compensation needs to know, but neither may import the other.
So the auctions app leaves its answer here when it starts. Until it does, nobody holds any.
"""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

Holders = Callable[[str, str, date], dict[str, Decimal]]

_providers: list[Holders] = []


def provide(function: Holders) -> None:
    """Answer `holders` with `function` from now on."""
    _providers[:] = [function]


def holders(from_region: str, to_region: str, day: date) -> dict[str, Decimal]:
    """Return each participant's share, from 0 to 1, of the residue on that flow on a day."""
    return _providers[0](from_region, to_region, day) if _providers else {}
