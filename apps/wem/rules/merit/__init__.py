"""Out-of-merit generation and its compensation (6.15 to 6.17)."""

from apps.wem.rules.merit.outcome import Attributed, OutOfMerit
from apps.wem.rules.merit.payment import compensation
from apps.wem.rules.merit.tolerance import settlement_tolerance

__all__ = ["Attributed", "OutOfMerit", "compensation", "settlement_tolerance"]
