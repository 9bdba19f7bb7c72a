"""Dispatches AEMO's own case files, and shows our result beside AEMO's."""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from apps.core.commands import MarketCommand
from apps.dispatch.nemde.case import case_files
from apps.dispatch.nemde.comparison import describe
from apps.dispatch.nemde.replay import replay


class Command(MarketCommand):
    help = "Dispatch NEMDE case files, plain or zipped, and compare the result with AEMO's."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("cases", nargs="+", type=Path, metavar="CASE", help="a case file, or a zip of them")
        parser.add_argument(
            "--rhs",
            choices=["published"],
            default="published",
            help="where constraints get their right-hand sides: from AEMO's solution in the file",
        )

    def run(self, **options: Any) -> None:
        for path in options["cases"]:
            for file in case_files(Path(path)):
                outcome = replay(file)
                self.report(describe(outcome), outcome.as_data())
