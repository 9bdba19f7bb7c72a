import pytest

from apps.core import accounts
from apps.core.approvals import services
from apps.core.models import User
from tests.markets import NOW, PASSWORD, SET_UP

API = "/api/v1/operations/approvals/"


def user(name):
    return User.objects.get(username=name)


def switch_on(kind):
    services.switch_on(kind, at=NOW, by=user("operator"))


@pytest.fixture
def operators(market, visit):
    """Clients for "operator" and "second"."""
    accounts.create_user("second", PASSWORD, market_role="operator", **SET_UP)
    return visit("operator"), visit("second")
