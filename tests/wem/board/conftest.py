import pytest

from tests import snapshots
from tests.wem.board import morning as scene


@pytest.fixture
def morning(db):
    snapshots.build_once(scene.build)


@pytest.fixture
def fetch(visit):
    """The lines of a public file."""

    def lines_of(stem):
        response = visit().get(f"/wem/data/{stem}.csv")
        assert response.status_code == 200
        return b"".join(response.streaming_content).decode().splitlines()

    return lines_of
