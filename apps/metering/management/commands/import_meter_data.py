from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from apps.core import clock
from apps.core.commands import MarketCommand
from apps.metering.api.serializers import MeterReceiptSerializer
from apps.metering.management.opening import opened
from apps.metering.services.receiving import receive


class Command(MarketCommand):
    help = "Stores NEM12 and NEM13 files, plain or zipped, each whole or not at all. It stops at the first refused."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", type=Path, nargs="+", metavar="FILE")

    def run(self, **options: Any) -> None:
        for path in options["files"]:
            with opened(path) as stream:
                delivery = receive(stream, path.name, at=clock.now(), by=None)
            lines = [f"{path}: {delivery.outcome}", *(f"Warning: {warning}" for warning in delivery.warnings)]
            self.report("\n".join(lines), dict(MeterReceiptSerializer(delivery).data))
