import pytest

from tests import snapshots
from tests.wem.statements import january


@pytest.fixture
def ended(db):
    """January has ended, and its prices are final."""
    snapshots.build_once(january.build)


@pytest.fixture
def issued(db):
    """January has its statements."""
    snapshots.build_once(january.build_issued)
