"""The form in which archives are kept. A record maps names, or periods of a trading day, to plain values."""

import zlib
from datetime import date
from enum import StrEnum
from typing import Any

import msgspec

Content = dict[Any, Any]
Key = tuple[str, str, str]  # topic, trading date and subject
SEPARATOR = "|"
STANDING = ""  # the trading date of what has none
FIVE_MINUTE_SETTLEMENT = date(2021, 10, 1)


class Topic(StrEnum):
    """Standing data, then bids, then values by period. A TRADING value stands in where dispatch's is missing."""

    PARTICIPANT = "participant"
    STATION = "station"
    UNIT_SUMMARY = "unit_summary"
    UNIT_DETAIL = "unit_detail"
    ALLOCATION = "allocation"
    GENSET = "genset"
    LISTED_UNIT = "listed_unit"
    LISTED_SERVICES = "listed_services"
    LINE = "line"
    LINE_RATING = "line_rating"
    LOSS_POINTS = "loss_points"
    LOSS_DEMAND_FACTORS = "loss_demand_factors"
    LINK = "link"
    CONSTRAINT = "constraint"
    UNIT_TERMS = "unit_terms"
    LINE_TERMS = "line_terms"
    REGION_TERMS = "region_terms"

    BID_DAY = "bid_day"
    BID_PERIODS = "bid_periods"
    OFFERED = "offered"

    PRICE = "price"
    TRADING_PRICE = "trading_price"
    DEMAND = "demand"
    TRADING_DEMAND = "trading_demand"
    WIND = "wind"
    SOLAR = "solar"
    AVAILABILITY = "availability"
    INITIAL_MW = "initial_mw"
    SCADA_MW = "scada_mw"
    STORED_MWH = "stored_mwh"
    FLOW = "flow"
    TRADING_FLOW = "trading_flow"
    RIGHT_HAND_SIDES = "right_hand_sides"


STAND_INS = {
    Topic.PRICE: Topic.TRADING_PRICE,
    Topic.DEMAND: Topic.TRADING_DEMAND,
    Topic.FLOW: Topic.TRADING_FLOW,
    Topic.INITIAL_MW: Topic.SCADA_MW,
}


def subject_of(*parts: object) -> str:
    return SEPARATOR.join(map(str, parts))


def pack(content: Content) -> bytes:
    return zlib.compress(msgspec.msgpack.encode(content), 1)


def unpack(packed: bytes | memoryview) -> Content:
    return msgspec.msgpack.decode(zlib.decompress(packed), type=dict)
