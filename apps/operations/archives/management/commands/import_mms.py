from itertools import chain
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from apps.core import clock, market_time
from apps.core.commands import MarketCommand
from apps.core.reports import sources_in
from apps.core.tables import DateOrder
from apps.operations.archives import selectors
from apps.operations.archives.services.importing import Summary, import_archives


class Command(MarketCommand):
    help = "Loads AEMO's archive files. An empty database becomes a paused sandbox of the real market."
    stage = ""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="files or folders, plain or zipped")
        parser.add_argument(
            "--date-order", type=DateOrder, choices=list(DateOrder), help="for files whose dates could be either"
        )

    def run(self, **options: Any) -> None:
        sources = chain.from_iterable(sources_in(path) for path in options["paths"])
        summary = import_archives(sources, date_order=options["date_order"], by=None, progress=self.show_stage)
        self.report("\n".join([*(f"Note: {warning}" for warning in summary.warnings), *_outcome(summary)]), summary)

    def show_stage(self, stage: str, share: float) -> None:
        shown = f"{stage}, {int(share * 4) * 25}%" if share >= 0.25 else stage
        if shown != self.stage:
            self.stage = shown
            self.progress(shown)


def _outcome(summary: Summary) -> list[str]:
    lines = [f"{summary.records_changed:,} records were added or changed."]
    if market := selectors.market():
        bids = f"{summary.bids_accepted:,} bids, and refused {summary.bids_refused:,}"
        lines.append(f"The market has {summary.units:,} units and {bids}.")
        if market.is_ready:
            lines.append(f"Its clock is at {market_time.show(clock.now())}. Run it with serve or simulate.")
    return lines
