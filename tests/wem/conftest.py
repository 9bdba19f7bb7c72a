import pytest


@pytest.fixture
def wem(db):
    """The market of `tests.wem.market`, paused at 09:00 WEM time on the day before its first trading day."""
    from tests import snapshots
    from tests.wem import market

    snapshots.build_once(market.build)
