import pytest

from apps.core.market_time import parse
from apps.sandbox import services


@pytest.fixture
def demo(db):
    """A new demo on a Saturday afternoon, with nothing dispatched."""
    services.create_demo(parse("2026-01-31 15:00"), days_back=0)
