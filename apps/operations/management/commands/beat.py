from typing import Any

from apps.operations.processes import ProcessCommand
from nemweb.runtime import workers


class Command(ProcessCommand):
    help = "Tells a distributed market's workers to look for what is due."

    def serve(self, **options: Any) -> None:
        workers.run_until_stopped([], with_beat=True)
