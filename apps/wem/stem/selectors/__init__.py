"""What the other parts read. A list for a day has one item for each interval."""

from apps.wem.stem.selectors.capability import capabilities, capabilities_on, facilities_by_participant
from apps.wem.stem.selectors.results import bids_and_offers_on, orders_public_at, results_on
from apps.wem.stem.selectors.submissions import bilateral_in_force, bilateral_positions, submission_in_force
from apps.wem.stem.selectors.times import timetable_for, window_for

__all__ = [
    "bids_and_offers_on",
    "bilateral_in_force",
    "bilateral_positions",
    "capabilities",
    "capabilities_on",
    "facilities_by_participant",
    "orders_public_at",
    "results_on",
    "submission_in_force",
    "timetable_for",
    "window_for",
]
