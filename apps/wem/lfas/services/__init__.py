from apps.wem.lfas.services.recording import record
from apps.wem.lfas.services.submitting import submit, withdraw

__all__ = ["record", "submit", "withdraw"]
