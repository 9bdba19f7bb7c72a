from datetime import date
from decimal import Decimal
from itertools import combinations
from random import Random

import pytest

from apps.interventions.rules.support import programmes, recovery, tendering
from apps.interventions.rules.support.payments import Component, Conduct, Earning, Span, earnings
from apps.interventions.rules.support.tendering import Offer, Prices
from tests.markets import NOW, at
from tests.support.steps import DAY, PRICES

TODAY = Span(at("00:00"), at("00:00") + DAY)


@pytest.mark.parametrize(
    ("offers", "expected"),
    [
        ([("A", 50), ("B", 50), ("C", 50)], True),
        ([("A", 50), ("B", 50), ("C", 49)], False),
        ([("A", 50), ("A", 50), ("B", 50)], False),  # it survives the loss of any tender, but not of A
        ([("A", 500)], False),
        ([], False),
    ],
)
def test_tenders_are_competitive_only_if_no_tender_and_no_party_is_needed(offers, expected):
    made = [Offer(number, party, quantity, Decimal(1)) for number, (party, quantity) in enumerate(offers)]
    assert tendering.competition(made, 100).is_competitive == expected


def test_least_cost_matches_trying_every_choice():
    random = Random(1)
    for _ in range(50):
        offers = [Offer(number, "A", random.randint(5, 60), Decimal(random.randint(1, 99))) for number in range(6)]
        target = min(150, sum(each.quantity for each in offers))
        choices = (each for size in range(7) for each in combinations(offers, size))
        best = min(sum(o.annual_cost for o in each) for each in choices if sum(o.quantity for o in each) >= target)
        chosen = [offers[number] for number in tendering.least_cost(offers, 150)]
        assert sum(each.annual_cost for each in chosen) == best
        assert sum(each.quantity for each in chosen) >= target


def test_overlapping_unavailability_is_unpaid_once_and_usage_is_paid_once_over_midnight():
    gaps = (Span(at("01:00"), at("03:00")), Span(at("02:00"), at("04:00")))
    conduct = Conduct(Span(TODAY.start_at, NOW + 5 * DAY), gaps, (Span(at("23:00"), at("01:30") + DAY),))

    def paid(day):
        found = earnings(Prices(**PRICES), conduct, day)
        return [sum(each.dollars for each in found if each.component == part) for part in Component]

    assert paid(TODAY) == [21 * 120, 600, 1000, 0]
    assert paid(Span(TODAY.end_at, TODAY.end_at + DAY)) == [24 * 120, 900, 0, 0]


def test_network_support_falls_on_each_region_by_its_factor_and_the_rest_on_the_market():
    earning = Earning(Component.USAGE, TODAY, Decimal(1000), "")
    regional, general = recovery.network_support("A", "P", earning, {"N": Decimal("0.5"), "S": Decimal("0.2")})
    assert (regional.cost, general.cost) == (700, 300)
    assert [(each.regions, each.weight) for each in regional.recoveries] == [
        (("N",), Decimal("0.5")),
        (("S",), Decimal("0.2")),
    ]
    assert [each.regions for each in general.recoveries] == [()]


def test_the_notice_for_a_test_skips_weekends_and_australia_day():
    assert programmes.submissions_close(NOW) == at("00:00", date(2025, 1, 17))
    assert programmes.earliest_after_approval(NOW) == at("00:00", date(2025, 2, 1))
    assert programmes.earliest_for_operator(NOW) == at("00:00", date(2025, 2, 28))
