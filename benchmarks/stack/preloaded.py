"""Does once, in the parent of forked processes, the importing that each would do as it starts."""

import gc
import os

import django

gc.disable()
django.setup()

from django.db.migrations.loader import MigrationLoader  # noqa: E402

from nemweb.celery import app  # noqa: E402
from nemweb.runtime import preload, server, workers  # noqa: E402, F401

MigrationLoader(None)
preload.import_celery()
app.loader.import_default_modules()
os.environ["CELERY_SKIP_CHECKS"] = "1"
workers.FOREGROUND_QUEUES.add("billing")  # on a crowded machine, its solver would not start before it was killed
gc.freeze()
gc.enable()
