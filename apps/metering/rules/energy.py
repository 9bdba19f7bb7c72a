"""A day of five-minute energy at every meter: what metering hands to settlement."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from apps.core.frozen import Frozen, Labelled


class Purpose(Labelled):
    MARKET = "market"  # a market connection point, whose participant is settled for it
    BOUNDARY = "boundary"  # where a local area meets the transmission network: its energy is TME
    CROSS_BOUNDARY = "cross_boundary"  # where it meets `adjacent_area`: its energy is DDME


class Quality(IntEnum):
    """From best to worst. An interval has the worst quality of its channels."""

    ACTUAL = 0
    PROFILED = 1  # from a longer interval or an accumulated read
    SUBSTITUTED = 2  # by the meter data provider
    FORWARD_ESTIMATE = 3  # by the meter data provider
    ESTIMATED = 4  # by the market, for a gap (NER 3.15.12(b))


class MeteredPoint(Frozen, frozen=True):
    """A meter, for the part of a day in which its standing data held. It has another row for any other part.

    A market point with a `local_area` is on a distribution network, and shares that area's unaccounted-for energy.
    `duid` is the unit that it measures. A unit with no meter has its DUID for `nmi`, and estimated energy.
    """

    nmi: str
    purpose: Purpose
    region: str
    connection_point: str
    participant: str | None = None
    duid: str | None = None
    local_area: str | None = None
    adjacent_area: str | None = None
    generation_tlf: Decimal = Decimal(1)
    load_tlf: Decimal = Decimal(1)
    dlf: Decimal = Decimal(1)
    first_period: int = 1
    last_period: int = 288
    versions: tuple[int, ...] = ()  # the ids of the stored meter data that it was read from
    estimated_by: str = ""  # how gaps were filled, in words for the participant


@dataclass(frozen=True)
class MeteredDay:
    """Each array has a row for each point and 288 columns, the first ending at 00:05. Energy is never negative.

    At a boundary, `consumed_wh` flows from transmission into the local area. At a cross-boundary meter it flows from
    `local_area` into `adjacent_area`. Outside a row's periods, energy is zero.
    """

    day: date
    points: tuple[MeteredPoint, ...]
    consumed_wh: NDArray[np.float64]
    sent_out_wh: NDArray[np.float64]
    quality: NDArray[np.uint8]
