"""Each of the harness's checks passes a sound record, and fails a doctored one."""

from collections import Counter
from decimal import Decimal

import pytest

from benchmarks.faults.checks import Posted, Seen, breaches
from tests.markets import at

FIRST, SECOND = at("10:05"), at("10:10")
PRICES = [(FIRST, "NORTH", 20.0), (SECOND, "NORTH", 40.0)]
POSTED = [
    Posted("receipt", "PAYER", "Received from PAYER: Transfer 1", Decimal(10)),
    Posted("billing-run", "SELLER", "Final", Decimal(500)),
    Posted("billing-run", "BUYER", "Final", Decimal(-500)),
    Posted("receipt", "BUYER", "Received from BUYER: Bill 1", Decimal(500)),
    Posted("payment", "SELLER", "Paid to SELLER", Decimal(-500)),
]
STATEMENTS = [("SELLER", "week 1", Decimal(500)), ("BUYER", "week 1", Decimal(-500))]
SOUND = {
    "bids_acknowledged": {"Test 1": 170},
    "bids_stored": [("Test 1", 170), ("Stored, but its answer was lost", 180)],
    "regions": ["NORTH"],
    "intervals_passed": [FIRST, SECOND],
    "prices": PRICES,
    "heard": [PRICES, PRICES + PRICES[1:]],
    "receipts_acknowledged": {"Transfer 1": Decimal(10)},
    "statements": STATEMENTS,
    "posted": POSTED,
    "statuses": Counter({201: 2, 503: 1}),
}


def test_a_sound_record_passes():
    assert breaches(Seen(**SOUND)) == []


@pytest.mark.parametrize(
    ("doctored", "complaint"),
    [
        ({"bids_stored": []}, "'Test 1' is stored 0 times"),
        ({"bids_stored": [("Test 1", 171)]}, "'Test 1' is stored 0 times"),
        ({"bids_stored": [("Test 1", 170)] * 2}, "'Test 1' is stored 2 times"),
        ({"intervals_passed": [FIRST, SECOND, at("10:15")]}, "NORTH has 0 prices"),
        ({"regions": ["NORTH", "SOUTH"]}, "SOUTH has 0 prices"),
        ({"prices": PRICES + PRICES[:1]}, "NORTH has 2 prices"),
        ({"failed_runs": ["The connection was lost."]}, "A run failed"),
        ({"heard": [PRICES, PRICES[1:]]}, "Listener 2 missed 1"),
        ({"heard": [[*PRICES, (FIRST, "NORTH", 21.0)]]}, "Listener 1 heard 1 prices that are not stored"),
        ({"posted": POSTED[1:]}, "'Transfer 1' of $10 is posted as []"),
        ({"posted": [*POSTED, POSTED[0]]}, "'Transfer 1' of $10 is posted as"),
        ({"posted": [*POSTED, POSTED[1]]}, "SELLER was billed $1000 in 2 sums"),
        ({"posted": [*POSTED, POSTED[3]]}, "BUYER was settled $-1000 in 2 sums"),
        ({"posted": [*POSTED, POSTED[4]]}, "SELLER was settled $1000 in 2 sums"),
        ({"statements": STATEMENTS * 2, "posted": POSTED + POSTED[1:]}, "SELLER has 2 final statements"),
        ({"statuses": Counter({500: 3})}, "3 requests were answered with 500"),
        ({"mishaps": ["web-1 ended by itself."]}, "ended by itself"),
    ],
)
def test_a_doctored_record_fails(doctored, complaint):
    assert complaint in " ".join(breaches(Seen(**SOUND | doctored)))


def test_a_run_in_which_nothing_happened_proves_nothing():
    assert breaches(Seen()) == [
        "No bid was acknowledged.",
        "No interval passed.",
        "Nobody listened.",
        "No receipt was acknowledged.",
        "No creditor was paid.",
    ]
