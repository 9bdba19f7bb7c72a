import pytest

from apps.core.models import User
from apps.core.security import factors
from tests.markets import NOW
from tests.security.acts import SECRET, code_at


@pytest.fixture
def enrol(market, wall):
    """Gives a user a second factor a minute ago, and returns their recovery codes."""

    def enrol_user(username):
        codes = factors.enrol(User.objects.get(username=username), SECRET, code_at(wall), at=NOW)
        wall.wait(60)
        return codes

    return enrol_user
