"""What a file is made from, and the parts of a stored run that files read."""

from apps.core.frozen import Frozen
from apps.dispatch.engine.inputs import Agc, InterconnectorInput, Storage
from apps.dispatch.engine.results import ConstraintResult


class Sources(Frozen, frozen=True):
    """Whatever could read differently later, as it was on publication.

    `ids` are bids or other publications, `points` are units' connection points, and `lines` are a standing table's.
    """

    ids: tuple[int, ...] = ()
    points: dict[str, str] = {}
    lines: tuple[str, ...] = ()


class UnitState(Frozen, frozen=True):
    duid: str
    region: str
    agc: Agc = Agc()
    forecast_mw: float | None = None
    storage: Storage | None = None


class UnitsGiven(Frozen, frozen=True):
    """A `DispatchInput` without its offers, which are most of the work of opening one."""

    units: tuple[UnitState, ...] = ()


class LinesGiven(Frozen, frozen=True):
    interconnectors: tuple[InterconnectorInput, ...] = ()


class ConstraintsSolved(Frozen, frozen=True):
    constraints: dict[str, ConstraintResult] = {}
