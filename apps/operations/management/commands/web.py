from typing import Any

from django.core.management.base import CommandParser

from apps.operations.processes import ProcessCommand
from nemweb.runtime import server


class Command(ProcessCommand):
    help = "Serves the pages, API and websockets of a distributed market."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default=server.HOST, help=f"the address to listen on; default {server.HOST}")
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any free port")

    def serve(self, **options: Any) -> None:
        with server.listen(options["port"], options["host"]) as listener:
            self.progress(f"nemweb is at http://{options['host']}:{listener.getsockname()[1]}/")
            server.run(listener, with_workers=False)
