"""A public day's summaries: as stored, or worked out on the spot if the job has not reached them."""

import zlib
from collections.abc import Sequence
from datetime import date, datetime

import numpy as np

from apps.bulletin.bids.models import PLANT, DaySummary
from apps.bulletin.bids.selectors import final_bids, plant
from apps.bulletin.rules.bids.records import PlantDay, ServiceDay
from apps.bulletin.rules.bids.stacks import Grid
from apps.core import market_time
from apps.core.errors import Refused
from apps.core.frozen import pack, unpack
from apps.core.products import BANDS, Service
from apps.registration import disclosure


class NotYetPublic(Refused):
    status = 404


def check_public(day: date, at: datetime) -> None:
    if not disclosure.is_public(day, at):
        when = market_time.show(disclosure.public_from(day))
        raise NotYetPublic(f"The bids and targets of {day} are confidential until {when}, when that trading day ends.")


def packed_part(day: date, part: str) -> tuple[bytes, bytes]:
    """A part's index and grid, worked out afresh."""
    index, grid = plant.plant_day(day) if part == PLANT else final_bids.service_day(day, Service(part))
    return pack(index), zlib.compress(grid.astype("<f4").tobytes(), level=3)


def service_day(day: date, service: str) -> tuple[ServiceDay, Grid]:
    index, grid = _part(day, service)
    return unpack(index, ServiceDay), _grid(grid, BANDS)


def plant_day(day: date) -> tuple[PlantDay, Grid]:
    index, grid = _part(day, PLANT)
    return unpack(index, PlantDay), _grid(grid, len(plant.Column))


def indexes(day: date, services: Sequence[str]) -> list[ServiceDay]:
    made = DaySummary.objects.filter(trading_date=day, part__in=services, is_made=True)
    stored = dict(made.values_list("part", "packed_index"))
    return [unpack(stored.get(service) or packed_part(day, service)[0], ServiceDay) for service in services]


def _part(day: date, part: str) -> tuple[bytes | memoryview, bytes | memoryview]:
    made = DaySummary.objects.filter(trading_date=day, part=part, is_made=True)
    return made.values_list("packed_index", "packed_grid").first() or packed_part(day, part)


def _grid(packed: bytes | memoryview, columns: int) -> Grid:
    return np.frombuffer(zlib.decompress(packed), "<f4").reshape(-1, market_time.PERIODS_PER_DAY, columns)
