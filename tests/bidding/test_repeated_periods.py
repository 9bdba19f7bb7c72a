"""Periods of AEMO's JSON that repeat the one before are read once, to the same effect."""

import pytest

from apps.bidding.rules.formats import json_reading
from tests.markets import NOW


def read(*periods):
    alike = {"maxAvail": 1, "bandAvail": [1] * 10}
    bid = {"duid": "COAL", "tradingDate": "2025-01-02", "prices": list(range(10))}
    return json_reading.read({"energyBids": [bid | {"energyPeriods": [alike | each for each in periods]}]}, {}, NOW)


def test_a_run_of_periods_ends_at_a_change_or_a_gap():
    numbers = [{"periodId": 1}, {"periodId": 2}, {"periodId": 4}, {"periodId": 5, "maxAvail": 0}, {"periodId": 6}]
    (draft,) = read(*numbers).drafts
    assert [(part.first, part.last, part.max_avail_mw) for part in draft.ranges] == [
        (1, 2, 1),
        (4, 4, 1),
        (5, 5, 0),
        (6, 6, 1),
    ]


@pytest.mark.parametrize(
    ("periods", "faults"),
    [
        ([{"periodId": 1}, {"periodId": 2, "maxAvail": True}], ["[1].maxAvail"]),
        ([{"periodId": 288}, {"periodId": 289}], ["[1].periodId"]),
        ([{"periodId": 1, "maxAvail": "x"}, {"periodId": 2, "maxAvail": "x"}], ["[0].maxAvail", "[1].maxAvail"]),
    ],
)
def test_each_faulty_period_is_still_named(periods, faults):
    assert [fault.source.partition("energyPeriods")[2] for fault in read(*periods).faults] == faults
