"""The product without its two slowest queues, whose PASAs and studies most tests would only wait behind."""

from nemweb.settings import *  # noqa: F403
from nemweb.settings import CELERY_BEAT_SCHEDULE, WORKER_QUEUES

for queue in ("assessments", "studies"):
    del WORKER_QUEUES[queue], CELERY_BEAT_SCHEDULE[queue]
