import pytest

from apps.core import market_time
from apps.sandbox import services


@pytest.fixture
def open_demo(db):
    """Opens the demo at a market time, with nothing to skip."""

    def open_at(text, seed=1):
        services.create_demo(market_time.parse(text), seed=seed, days_back=0)

    return open_at
