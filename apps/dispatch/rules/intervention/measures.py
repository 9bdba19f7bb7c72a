"""The things that an intervention does to dispatch."""

from apps.core.frozen import Frozen
from apps.core.products import Service
from apps.dispatch.engine.inputs import Sense

CONSTRAINT_PREFIX = "INTERVENTION_"


class Hold(Frozen, frozen=True):
    """Keeps a unit's target to one side of `mw`. One that `is_priced_out` is left out of the run that sets prices."""

    number: int
    duid: str
    service: Service
    sense: Sense
    mw: float
    is_priced_out: bool

    @property
    def constraint_id(self) -> str:
        """It does not name the unit, whose target is confidential."""
        return f"{CONSTRAINT_PREFIX}{self.number}"


class Reduction(Frozen, frozen=True):
    """MW taken off a region's forecast demand by unscheduled reserve."""

    region: str
    mw: float
    is_priced_out: bool


class Measures(Frozen, frozen=True):
    """Everything in force in one interval."""

    holds: tuple[Hold, ...] = ()
    reductions: tuple[Reduction, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.holds or self.reductions)

    def left_in_prices(self) -> "Measures":
        """Those that failed the regional reference node test (NER 3.9.3(d))."""
        return Measures(
            tuple(hold for hold in self.holds if not hold.is_priced_out),
            tuple(reduction for reduction in self.reductions if not reduction.is_priced_out),
        )

    def reduction_mw(self, region: str) -> float:
        return sum(reduction.mw for reduction in self.reductions if reduction.region == region)
