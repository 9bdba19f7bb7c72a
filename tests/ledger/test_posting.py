from decimal import Decimal

import pytest
from django.db import connection

from apps.core.records import Unchangeable
from apps.settlements.ledger import selectors
from apps.settlements.ledger.models import Entry
from apps.settlements.ledger.services import Leg, Unbalanced, post
from apps.settlements.rules.lines import Account
from tests.markets import NOW


def receive(key, dollars, banked=None):
    legs = [Leg(Account.SETTLEMENT, Decimal(dollars), "ALPHA"), Leg(Account.BANK, -Decimal(banked or dollars))]
    return post(key, "A receipt", legs, at=NOW)


def test_a_repeat_posts_nothing_and_sums_are_exact(market):
    for key, dollars in [("a", "0.10"), ("b", "0.20"), ("a", "0.10"), ("c", "90071992547409.93")]:
        receive(key, dollars)
    assert selectors.balances(Account.SETTLEMENT) == {"ALPHA": Decimal("90071992547410.23")}
    assert Entry.objects.filter(amount__gt=Decimal("0.15"), amount__lt=1).get().amount == Decimal("0.20")
    assert Entry.objects.filter(amount__in=[Decimal("0.10")]).count() == 1


@pytest.mark.parametrize(("dollars", "banked"), [("1.00", "0.99"), ("0.005", "0.005")])
def test_money_is_neither_made_nor_split_finer_than_a_cent(market, dollars, banked):
    with pytest.raises(Unbalanced):
        receive("a", dollars, banked)


def test_entries_never_change_and_tampering_shows(market):
    receive("a", "5.00")
    for change in (lambda: Entry.objects.update(amount=0), Entry.objects.all().delete, Entry.objects.first().save):
        with pytest.raises(Unchangeable):
            change()
    assert list(selectors.faults()) == []
    connection.cursor().execute("UPDATE ledger_entry SET amount = 501 WHERE amount = 500")
    assert list(selectors.faults()) == ["The ledger's posting a sums to $0.01, not to zero."]
