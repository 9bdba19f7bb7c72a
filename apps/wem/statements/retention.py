from apps.core.retention import FOR_GOOD
from apps.wem.statements import models

KEPT = (models.Appointment, models.Run, models.Statement, models.StatementDay, models.Payment, models.ReserveContract)
RETENTION = {model._meta.label: FOR_GOOD for model in KEPT}
