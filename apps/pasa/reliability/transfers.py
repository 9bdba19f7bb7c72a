"""What each interconnector can carry on future days: its rating, less any invoked limit on it alone."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime

import numpy as np
from django.db.models import Q
from numpy.typing import NDArray

from apps.core import market_time
from apps.dispatch.engine.inputs import Sense
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.rules.equations.errors import Mistake
from apps.dispatch.rules.equations.parsing import parse
from apps.dispatch.selectors import constraints
from apps.network import selectors as network
from apps.network.models import Interconnector
from apps.pasa.rules.reliability.system import PERIOD_HOURS, PERIODS_PER_DAY, Grid, Plant, Transfer

Way = tuple[str, bool]  # an interconnector, and whether the flow is forward


def transfers_on(dates: Sequence[date], links: Mapping[tuple[str, str], Plant], at: datetime) -> Iterator[Transfer]:
    """`links` are by interconnector and the region into which each delivers."""
    day_starts = np.array([[market_time.trading_day_start(day).timestamp()] for day in dates])
    starts = day_starts + np.arange(PERIODS_PER_DAY) * PERIOD_HOURS * 3600
    limits_mw: dict[Way, Grid] = defaultdict(lambda: np.zeros(starts.shape))
    for rating in network.ratings().filter(Q(valid_to_at=None) | Q(valid_to_at__gt=at)):
        rated = _within(starts, rating.valid_from_at, rating.valid_to_at)
        limits_mw[rating.interconnector_id, True][rated] = rating.max_mw
        limits_mw[rating.interconnector_id, False][rated] = -rating.min_mw
    for invocation in constraints.unfinished_invocations(at):
        if (invoked := _within(starts, invocation.start_at, invocation.end_at)).any():
            for definition in constraints.held_by(invocation.constraint_set_id, max(invocation.start_at, at)):
                for way, most_mw in _limits_of(definition):
                    np.minimum(limits_mw[way], max(most_mw, 0), out=limits_mw[way], where=invoked)
    for line in Interconnector.objects.all():
        ends = (line.from_region_id, line.to_region_id)
        for is_forward, (start, end) in ((True, ends), (False, ends[::-1])):
            yield Transfer(start, end, limits_mw[line.id, is_forward], links.get((line.id, end)))


def _within(starts: Grid, from_at: datetime, to_at: datetime | None) -> NDArray[np.bool_]:
    return (starts >= from_at.timestamp()) & (starts < (to_at.timestamp() if to_at else np.inf))


def _limits_of(definition: Definition) -> Iterator[tuple[Way, float]]:
    """A formula that reads the market stands at its fallback."""
    try:
        equation = parse(definition.equation)
    except Mistake:
        return
    fixed = equation.fixed_rhs()
    rhs = definition.fallback_rhs if fixed is None else fixed
    if rhs is None or equation.unit_terms or equation.region_terms or len(equation.interconnector_terms) != 1:
        return
    (term,) = equation.interconnector_terms
    signs = {Sense.AT_MOST: (1,), Sense.AT_LEAST: (-1,), Sense.EQUAL: (1, -1)}[equation.sense]
    for sign in signs if term.factor else ():
        yield (term.subject, sign * term.factor > 0), sign * rhs / abs(term.factor)
