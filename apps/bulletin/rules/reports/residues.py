"""The settlements residue on one interconnector for one interval (NER 3.6.5)."""

from collections.abc import Mapping
from decimal import Decimal

from apps.dispatch.engine.inputs import InterconnectorInput

INTERVALS_PER_HOUR = 12
PLACES = Decimal("0.000001")


def by_exporter(
    line: InterconnectorInput, flow_mw: float, losses_mw: float, prices: Mapping[str, Decimal]
) -> dict[str, Decimal]:
    """What the energy fetched where it arrived, less its cost where it left. The other direction has none."""
    sent_mw = Decimal(str(flow_mw)) + Decimal(str(line.losses.from_region_share)) * Decimal(str(losses_mw))
    received_mw = sent_mw - Decimal(str(losses_mw))
    dollars = (received_mw * prices[line.to_region] - sent_mw * prices[line.from_region]) / INTERVALS_PER_HOUR
    exporter = line.from_region if flow_mw >= 0 else line.to_region
    return {line.from_region: Decimal(0), line.to_region: Decimal(0), exporter: dollars.quantize(PLACES)}
