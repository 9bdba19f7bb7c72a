from typing import Any

from django.core.management.base import CommandParser

from apps.core.commands import MarketCommand
from apps.core.errors import Refused
from apps.operations import verification


class Command(MarketCommand):
    help = "Solves a sample of stored runs again, and checks the intervals, the books and the audit trail."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--sample", type=int, default=verification.DEFAULT_SAMPLE, metavar="N", help="runs to solve"
        )
        parser.add_argument("--seed", type=int, help="choose the same sample each time")
        parser.add_argument(
            "--head", default="", help="a head of the audit trail, noted earlier, that it must still hold"
        )

    def run(self, **options: Any) -> None:
        if options["sample"] < 1:
            raise Refused("--sample must be 1 or more.")
        verdict = verification.verify(options["sample"], options["seed"], options["head"])
        head = verdict.audit_head or "not sealed yet"
        summary = (
            f"Solved {verdict.runs_checked:,} runs again, and checked {verdict.billing_runs_checked:,} billing runs.\n"
            f"The audit trail has {verdict.audit_entries_checked:,} entries. Its head is {head}."
        )
        self.report(
            "\n".join(
                [
                    summary,
                    *(
                        verdict.problems
                        or ["The prices agree, no interval is missing, the books balance, and no tampering shows."]
                    ),
                ]
            ),
            verdict,
        )
        if not verdict.ok:
            raise Refused(f"Problems found: {len(verdict.problems):,}.")
