"""Interconnectors, from their limits and loss models."""

from collections.abc import Collection, Iterator
from datetime import datetime

from apps.core.frozen import Frozen
from apps.network.rules.losses import LossEquation
from apps.operations.archives.rules.history import Standing, Version, editions, in_force, periods
from apps.operations.archives.rules.records import Content, Topic

REGION_NAMES = {
    "NSW1": "New South Wales",
    "QLD1": "Queensland",
    "SA1": "South Australia",
    "TAS1": "Tasmania",
    "VIC1": "Victoria",
}
EVEN_SHARE = 0.5
SEGMENTS_WITHOUT_A_MODEL = 20


class Line(Frozen, frozen=True):
    """Each rating's facts are its least flow, its greatest and its `LossEquation`."""

    id: str
    name: str
    from_region: str
    to_region: str
    regulated: bool
    ratings: list[Version]


def lines(standing: Standing, regions: Collection[str], since: datetime) -> Iterator[Line]:
    """Those that join two of the market's regions. One whose limits are not held has no ratings."""
    topics = (Topic.LINE_RATING, Topic.LOSS_POINTS, Topic.LOSS_DEMAND_FACTORS)
    histories = [editions(standing[topic]) for topic in topics]
    for line_id, line in standing[Topic.LINE].items():
        ends = (line["REGIONFROM"], line["REGIONTO"])
        if ends[0] == ends[1] or not all(end in regions for end in ends):
            continue
        limits, points, factors = (history.get(line_id, []) for history in histories)
        ratings, kinds = [], []
        for start, end in periods((edition.start for edition in (*limits, *points, *factors)), since):
            row = in_force(limits, start)
            if row.get("IMPORTLIMIT") or row.get("EXPORTLIMIT"):
                ratings.append(Version(start, end, _rating(row, in_force(points, start), in_force(factors, start))))
                kinds.append(row.get("ICTYPE"))
        yield Line(line_id, line.get("DESCRIPTION", line_id)[:100], *ends, kinds[:1] != ["MNSP"], ratings)


def _rating(row: Content, points: Content, demand_factors: Content) -> tuple[float, float, LossEquation]:
    min_mw, max_mw = -row.get("IMPORTLIMIT", 0.0), row.get("EXPORTLIMIT", 0.0)
    step_mw = (max_mw - min_mw) / SEGMENTS_WITHOUT_A_MODEL
    even_mw = [min_mw + step * step_mw for step in range(SEGMENTS_WITHOUT_A_MODEL + 1)]
    equation = LossEquation(
        constant=row.get("LOSSCONSTANT", 1.0),
        flow_factor=row.get("LOSSFLOWCOEFFICIENT", 0.0),
        from_region_share=row.get("FROMREGIONLOSSSHARE", EVEN_SHARE),
        points_mw=tuple(sorted(set(points.values())) or even_mw),
        demand_factors={region: factor for region, factor in sorted(demand_factors.items()) if factor},
    )
    return min_mw, max_mw, equation
