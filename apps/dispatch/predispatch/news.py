"""What /ws/forecasts/ says of a published run: regional prices, demand and availability."""

from typing import Any

from msgspec.structs import asdict

from apps.core import market_time
from apps.core.frozen import unpack
from apps.dispatch.predispatch.models import PredispatchRun, Resolution
from apps.dispatch.predispatch.selectors import runs
from apps.dispatch.rules.predispatch.outputs import Outline

TOPIC = "forecasts"


def news_of(run: PredispatchRun) -> dict[str, Any]:
    outline = runs.packed(run, "packed_outline")
    return {
        "run": run.pk,
        "resolution": run.resolution,
        "ran_at": run.ran_at and market_time.in_market_time(run.ran_at),
        "periods": [asdict(row) for row in unpack(outline, Outline).prices] if outline else [],
    }


def newest() -> list[dict[str, Any]]:
    """The latest run of each resolution, in the order of publication."""
    latest = [run for resolution in Resolution if (run := runs.latest(resolution))]
    return [news_of(run) for run in sorted(latest, key=lambda run: run.pk)]
