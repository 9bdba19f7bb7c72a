import pytest


@pytest.fixture
def bidders(market):
    from tests.auctions import sales

    sales.prepare()
