from apps.wem.stem.services.deciding import decide_next
from apps.wem.stem.services.operating import extend, suspend
from apps.wem.stem.services.submitting import submit, submit_bilateral, withdraw

__all__ = ["decide_next", "extend", "submit", "submit_bilateral", "suspend", "withdraw"]
