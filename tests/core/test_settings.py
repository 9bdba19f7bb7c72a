from datetime import date
from decimal import Decimal

import pytest

from apps.core import market_settings
from apps.core.errors import Refused
from apps.core.models import AuditEntry
from tests.markets import NOW, at

pytestmark = pytest.mark.django_db


def cap(when):
    return market_settings.price_limits(when).cap


def test_the_cap_changes_at_the_start_of_the_financial_year():
    assert cap(at("23:59:59", date(2025, 6, 30))) == 17_500
    assert cap(at("00:00", date(2025, 7, 1))) == 20_300
    assert market_settings.price_limits(NOW).floor == -1000


def test_a_new_value_holds_until_the_next_one_and_leaves_the_past_alone():
    market_settings.change("price_cap", Decimal(9000), at("12:00"), at=NOW, by=None)
    assert [cap(at("11:59")), cap(at("12:00")), cap(at("00:00", date(2025, 7, 1)))] == [17_500, 9000, 20_300]
    assert AuditEntry.objects.get().subject == "price_cap"


def test_a_value_can_be_corrected_until_it_starts():
    for value in (2000, 20_000):
        market_settings.change("price_cap", Decimal(value), at("12:00"), at=NOW, by=None)
    with pytest.raises(Refused, match="already starts"):
        market_settings.change("price_cap", Decimal(1), at("12:00"), at=at("12:00"), by=None)
    assert cap(at("12:00")) == 20_000


@pytest.mark.parametrize(
    ("key", "value", "start", "cause"),
    [
        ("price_cap", 9000, at("09:00"), "in the past"),
        ("price_cap", -5, at("12:00"), "1 to 1,000,000"),
        ("colour", 1, at("12:00"), "no setting"),
    ],
)
def test_a_bad_change_stores_nothing(key, value, start, cause):
    with pytest.raises(Refused, match=cause):
        market_settings.change(key, Decimal(value), start, at=NOW, by=None)
    assert not AuditEntry.objects.exists()


def test_every_setting_starts_with_a_value():
    assert market_settings.values_at(NOW).keys() == market_settings.DEFINITIONS.keys()
