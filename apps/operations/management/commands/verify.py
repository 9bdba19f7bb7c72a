from typing import Any

from django.core.management.base import CommandParser

from apps.core.commands import MarketCommand
from apps.core.errors import Refused
from apps.operations import verification


class Command(MarketCommand):
    help = "Solves a sample of stored runs again, and checks that no interval is missing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--sample", type=int, default=verification.DEFAULT_SAMPLE, metavar="N", help="runs to solve"
        )
        parser.add_argument("--seed", type=int, help="choose the same sample each time")

    def run(self, **options: Any) -> None:
        if options["sample"] < 1:
            raise Refused("--sample must be 1 or more.")
        verdict = verification.verify(options["sample"], options["seed"])
        summary = (
            f"Solved {verdict.runs_checked:,} runs again, and checked {verdict.billing_runs_checked:,} billing runs."
        )
        self.report(
            "\n".join(
                [summary, *(verdict.problems or ["The prices agree, no interval is missing, and the books balance."])]
            ),
            verdict,
        )
        if not verdict.ok:
            raise Refused(f"Problems found: {len(verdict.problems):,}.")
