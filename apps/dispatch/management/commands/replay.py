"""Dispatches AEMO's own case files, and shows our result beside AEMO's."""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from apps.core.commands import MarketCommand
from apps.dispatch.nemde.case import RHS_SOURCES, case_files
from apps.dispatch.nemde.comparison import describe
from apps.dispatch.nemde.replay import replay


class Command(MarketCommand):
    help = "Dispatch NEMDE case files, plain or zipped, and compare the result with AEMO's."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("cases", nargs="+", type=Path, metavar="CASE", help="a case file, or a zip of them")
        parser.add_argument(
            "--rhs",
            choices=RHS_SOURCES,
            default="published",
            help="constraints' right-hand sides: as published in AEMO's solution, or computed from the inputs",
        )

    def run(self, **options: Any) -> None:
        for path in options["cases"]:
            for file in case_files(Path(path)):
                outcome = replay(file, options["rhs"])
                for warning in outcome.case.warnings:
                    self.progress(f"Warning: {file.name}: {warning}")
                self.report(describe(outcome), outcome.as_data())
