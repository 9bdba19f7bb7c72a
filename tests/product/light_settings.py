"""The product with a quick password hash, and only the queues that a test needs, which look for work less often."""

import os

from nemweb.settings import *  # noqa: F403
from nemweb.settings import CELERY_BEAT_SCHEDULE, CELERY_BROKER_TRANSPORT_OPTIONS, WORKER_QUEUES

USUAL_QUEUES = "dispatch forecasts publishing messages billing wem imports"  # PASAs and studies are slow

STUDY_TIMEOUT_SECONDS = 120  # the tests may share a busy machine
PASSWORD_HASHERS = [f"django.contrib.auth.hashers.{name}PasswordHasher" for name in ("MD5", "PBKDF2")]
CELERY_BROKER_TRANSPORT_OPTIONS["polling_interval"] = 0.1

for queue in set(WORKER_QUEUES) - set(os.environ.get("NEMWEB_TEST_QUEUES", USUAL_QUEUES).split()):
    del WORKER_QUEUES[queue], CELERY_BEAT_SCHEDULE[queue]
for queue, tick in CELERY_BEAT_SCHEDULE.items():
    tick["schedule"] = 0.5 if queue == "dispatch" else 1
