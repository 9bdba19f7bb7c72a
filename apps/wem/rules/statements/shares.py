"""Who bears a cost. One that nobody has a share in stays with the portfolio holder."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.wem.rules.standing import ZERO, Kind
from apps.wem.rules.statements.metering import GENERATORS, LOADS, Metered

RUNWAY_THRESHOLD_MW = 10


class MonthShares(Frozen, frozen=True):
    """Fractions by participant, and each non-scheduled generator's mean output."""

    consumption: dict[str, Decimal]
    load_following: dict[str, Decimal]
    mean_mw: dict[str, Decimal]


def month_shares(metered: Iterable[Metered], holder: str) -> MonthShares:
    """Consumption_Share (9.3.7), and LF_Share (3.14.1), which adds non-scheduled generation to load."""
    load: dict[str, Decimal] = defaultdict(Decimal)
    intermittent: dict[str, Decimal] = defaultdict(Decimal)
    outputs: dict[str, list[Decimal]] = defaultdict(list)
    for each in metered:
        if each.kind in LOADS:
            load[each.participant] -= each.schedule_mwh
        elif each.kind == Kind.NON_SCHEDULED_GENERATOR:
            intermittent[each.participant] += each.schedule_mwh
            outputs[each.facility].append(each.sent_out_mwh)
    causing = {name: abs(load.get(name, ZERO)) + intermittent.get(name, ZERO) for name in load | intermittent}
    mean_mw = {code: 2 * sum(mwh, ZERO) / len(mwh) for code, mwh in outputs.items()}
    return MonthShares(_fractions(load, holder), _fractions(causing, holder), mean_mw)


def _fractions(quantities: Mapping[str, Decimal], holder: str) -> dict[str, Decimal]:
    counted = {name: quantity for name, quantity in quantities.items() if quantity > 0}
    whole = sum(counted.values())
    return {name: quantity / whole for name, quantity in counted.items()} or {holder: Decimal(1)}


def reserve_shares(metered: Iterable[Metered], mean_mw: Mapping[str, Decimal], holder: str) -> dict[str, Decimal]:
    """SR_Share for one interval (3.14.2). A non-scheduled generator that is running counts at its monthly mean."""
    running = (each for each in metered if each.kind in GENERATORS and each.sent_out_mwh > 0)
    sizes = [(mean_mw.get(each.facility, 2 * each.sent_out_mwh), each.participant) for each in running]
    return runway(sizes) or {holder: Decimal(1)}


def runway(sizes: Sequence[tuple[Decimal, str]]) -> dict[str, Decimal]:
    """Appendix 2: each MW up to the largest generator's output is shared equally by all that reach it."""
    ranked = sorted(size for size in sizes if size[0] > RUNWAY_THRESHOLD_MW)
    shares: dict[str, Decimal] = {}
    below = share = ZERO
    for rank, (mw, participant) in enumerate(ranked):
        share += (mw - below) / (ranked[-1][0] * (len(ranked) - rank))
        shares[participant] = shares.get(participant, ZERO) + share
        below = mw
    return shares
