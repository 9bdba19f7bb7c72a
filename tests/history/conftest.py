import pytest

from tests.history.stored import TOMORROW, store, summarise
from tests.markets import at


@pytest.fixture
def two_days(market):
    """NORTH ends one trading day with 6 intervals at $20 and 100 MW, and starts the next with 2 at $320 and 300 MW."""
    store(at("03:35", TOMORROW), 6)
    store(at("04:05", TOMORROW), 2, price=320, demand=300, flow=-100)


@pytest.fixture(params=["summaries lag", "summarised"])
def history(two_days, request):
    """Every answer must be the same whether or not the job has run."""
    if request.param == "summarised":
        summarise()
