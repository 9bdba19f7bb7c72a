import pytest

from apps.forecasting.rules.outlook import DemandOutlook


@pytest.fixture
def demand(market, monkeypatch):
    """Flat forecasts that a test may change, with no wind. At 50 MW each, both regions have enough reserve.

    SOUTH's reserve is 200 MW of gas and 100 of imports, less its demand, and its largest loss is 200.
    """
    mw = {"NORTH": 50, "SOUTH": 50}

    def forecast(ends, *, at):
        levels = {region: (middle + 20, middle, middle - 20, 5) for region, middle in mw.items()}
        return {region: DemandOutlook(*((each,) * len(ends) for each in four)) for region, four in levels.items()}

    monkeypatch.setattr("apps.forecasting.outlook.demand", forecast)
    monkeypatch.setattr("apps.forecasting.outlook.intermittent", lambda ends, *, at: {"WIND": (0,) * len(ends)})
    return mw
