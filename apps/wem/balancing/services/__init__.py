"""What changes the Balancing Market."""

from apps.wem.balancing.services.dispatching import instruct
from apps.wem.balancing.services.running import finalise_day
from apps.wem.balancing.services.submitting import Receipt, submit, withdraw

__all__ = ["Receipt", "finalise_day", "instruct", "submit", "withdraw"]
