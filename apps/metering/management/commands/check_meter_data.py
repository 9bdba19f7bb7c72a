from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from apps.core.commands import MarketCommand
from apps.metering.management.opening import opened
from apps.metering.rules.reading.files import MeterFile


class Command(MarketCommand):
    help = "Reads a NEM12 or NEM13 file, plain or zipped, and shows its totals and warnings. Nothing is stored."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def run(self, **options: Any) -> None:
        with opened(options["file"]) as stream:
            file = MeterFile(str(options["file"]), stream)
            for _ in file:
                pass
        totals, warnings = file.totals(), file.warnings.listed()
        lines = [f"{each.nmi:<12}{each.suffix:<4}{each.total:>20,f} {each.unit}" for each in totals]
        channels = [each._asdict() | {"total": float(each.total)} for each in totals]
        text = "\n".join([*lines, *(f"Warning: {warning}" for warning in warnings)])
        self.report(text, {"channels": channels, "warnings": warnings})
