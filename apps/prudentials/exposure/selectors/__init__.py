from apps.prudentials.exposure.selectors.standings import position, positions
from apps.prudentials.rules.exposure.position import Position

__all__ = ["Position", "position", "positions"]
