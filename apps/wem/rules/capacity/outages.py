"""A participant's holding through a day, as its outages come and go."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from apps.wem.rules.capacity.shortfall import Holding, Out, holding
from apps.wem.rules.standing import Facility
from apps.wem.rules.wem_time import INTERVALS_PER_DAY

MwByFacility = Mapping[str, Sequence[Decimal]]


def holdings(facilities: Sequence[Facility], outages: Mapping[str, MwByFacility]) -> list[Holding]:
    """`outages` is keyed by the fields of `Out`."""
    series = {
        each.code: {name: mw[each.code] for name, mw in outages.items() if each.code in mw} for each in facilities
    }
    known: dict[tuple[Out, ...], Holding] = {}
    day = []
    for index in range(INTERVALS_PER_DAY):
        out = {code: Out(**{name: mw[index] for name, mw in own.items()}) for code, own in series.items() if own}
        key = tuple(out.values())
        if key not in known:
            known[key] = holding(facilities, out)
        day.append(known[key])
    return day
