import pytest

from apps.core import accounts
from apps.registration import services as registration
from apps.registration.models import Role
from apps.registration.rules.categories import Category
from tests.defaults import debts
from tests.markets import PASSWORD, SET_UP, advance


@pytest.fixture
def retailer(market):
    """RETAIL, a customer with no units, whose trader is "retail"."""
    participant = registration.add_participant("RETAIL", "Retail", categories=[Category.CUSTOMER], **SET_UP)
    registration.grant_role(accounts.create_user("retail", PASSWORD, **SET_UP), participant, Role.TRADER, **SET_UP)


@pytest.fixture
def browse(visit):
    """As `visit`, but it posts forms."""

    def client_of(username):
        client = visit(username)
        client.default_format = "multipart"
        return client

    return client_of


@pytest.fixture
def over_limit(retailer):
    """Outstandings of $1,200,000, support of $1,000,000, a margin of $150,000 and, at 10:05, a typical $700,000."""
    advance(1)
    debts.guarantee("RETAIL", 1_000_000)
    debts.limits("RETAIL", 850_000, 150_000, typical_daily=700_000 * 288)
    debts.bill("RETAIL", 1_200_000, payment_date=debts.FRIDAY.replace(day=20))
