"""Celery's queues, and how often each is told to look for work."""

CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False  # another tick soon follows
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BEAT_SCHEDULE = {
    "imports": {
        "task": "apps.operations.archives.tasks.run_next_import",
        "schedule": 0.5,
        "options": {"queue": "imports"},
    },
    "dispatch": {
        "task": "apps.operations.tasks.dispatch_due_intervals",
        "schedule": 0.2,
        "options": {"queue": "dispatch"},
    },
    **{
        queue: {
            "task": "apps.operations.tasks.run_due_work",
            "args": [queue],
            "schedule": 0.5,
            "options": {"queue": queue},
        }
        for queue in ("forecasts", "assessments", "studies", "publishing", "messages", "billing", "wem")
    },
}
# Each queue has a worker, and its solver is cut off after this many seconds.
WORKER_QUEUES = {
    "dispatch": 60,
    "forecasts": 240,
    "assessments": 1800,
    "studies": 1800,
    "publishing": 240,
    "messages": 240,
    "billing": 1800,
    "wem": 60,
    "imports": 60,
}
STUDY_TIMEOUT_SECONDS = 20
