"""Meter files written by hand, and meters for the market of `tests.markets`."""

import io

from apps.metering.services import standing
from apps.metering.services.receiving import receive
from tests.markets import LONG_AGO, NOW, SET_UP

SINCE = {"valid_from_at": LONG_AGO, **SET_UP}
AT_TEN = 120  # the column of the interval that ends at 10:05


def channel(nmi="SHOP", suffix="E1", minutes=5, unit="kWh", configuration=None):
    return f"200,{nmi},{configuration or suffix},,{suffix},,,{unit},{minutes},"


def day(value=1, count=288, date="20250102", flag="A", updated="20250102090000"):
    values = value if isinstance(value, list) else [value] * count
    return f"300,{date},{','.join(map(str, values))},{flag},,,{updated},"


def read(quantity, first="20250101", last="20250104", direction="E", flag="A"):
    reads = f"0,{first}093000,A,,,9,{last}080000,{flag},,"
    return f"250,SHOP,11,1,11,11,M1,{direction},{reads},{quantity},kWh,,20250102090000,"


def content(*records):
    return "\r\n".join(["100,NEM12,202501020900,MDP,NEMWEB", *records, "900", ""]).encode()


def deliver(*records, by=None):
    return receive(io.BytesIO(content(*records)), "meters.csv", at=NOW, by=by)


def add_shop():
    """ALPHA's customer, on BETA's network in SOUTH."""
    standing.add_local_area("TOWN", "Town", "SOUTH", "BETA", **SET_UP)
    return standing.add_meter("SHOP", "market", "CP-GAS", local_area="TOWN", participant="ALPHA", **SINCE)
