"""Everything that changes an intervention event."""

from apps.interventions.directions.services.directing import acknowledge, cancel, direct, vary
from apps.interventions.directions.services.events import end_event, foresee, open_event, record_test, set_latest_time
from apps.interventions.directions.services.measures import hold, reduce_demand, release

__all__ = [
    "acknowledge",
    "cancel",
    "direct",
    "end_event",
    "foresee",
    "hold",
    "open_event",
    "record_test",
    "reduce_demand",
    "release",
    "set_latest_time",
    "vary",
]
