import pytest

from tests import demos


@pytest.fixture
def open_demo(db):
    return demos.open_at
