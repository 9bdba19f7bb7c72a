import pytest

from tests import demos


@pytest.fixture
def demo(db):
    """A new demo on a Saturday afternoon, with nothing dispatched."""
    demos.open_at("2026-01-31 15:00")
