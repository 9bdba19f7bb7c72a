"""What the operator does about prices."""

from apps.interventions.prices.services.indexing import publish_indexation
from apps.interventions.prices.services.shedding import restore_load, shed_load
from apps.interventions.prices.services.suspending import choose_pricing, report_suspension, resume, suspend

__all__ = [
    "choose_pricing",
    "publish_indexation",
    "report_suspension",
    "restore_load",
    "resume",
    "shed_load",
    "suspend",
]
