"""What the Balancing Market holds."""

from apps.wem.balancing.selectors.desk import DispatchInstruction, instructions_on
from apps.wem.balancing.selectors.offers import (
    gaps,
    horizon_days,
    offers_of,
    offers_on,
    placed_on,
    submission_in_force,
    submissions,
)
from apps.wem.balancing.selectors.results import (
    codes_of,
    dispatch_at,
    dispatches_on,
    forecast_quantities,
    forecasts_of,
    latest_forecasts,
    merit_order,
    out_of_merit,
    prices,
    prices_on,
    targets_at,
    workings_of,
)

__all__ = [
    "DispatchInstruction",
    "codes_of",
    "dispatch_at",
    "dispatches_on",
    "forecast_quantities",
    "forecasts_of",
    "gaps",
    "horizon_days",
    "instructions_on",
    "latest_forecasts",
    "merit_order",
    "offers_of",
    "offers_on",
    "out_of_merit",
    "placed_on",
    "prices",
    "prices_on",
    "submission_in_force",
    "submissions",
    "targets_at",
    "workings_of",
]
