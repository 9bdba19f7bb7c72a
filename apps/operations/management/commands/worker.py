from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from apps.core import storage
from apps.operations.processes import ProcessCommand
from nemweb.runtime import workers


class Command(ProcessCommand):
    help = "Does the timetable's work for a distributed market."
    session_name = storage.WORKERS_SESSION

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--queues", nargs="+", choices=settings.WORKER_QUEUES, help="default: all of them")

    def prepare(self) -> None:
        super().prepare()
        storage.wait_for_sole_runner(self.progress)

    def serve(self, **options: Any) -> None:
        workers.run_until_stopped(options["queues"] or settings.WORKER_QUEUES, with_beat=False)
