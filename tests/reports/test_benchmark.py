import pytest
from django.db import connection

from apps.bulletin.bids.models import DaySummary
from apps.core import clock
from benchmarks import bulletin_examples, bulletin_publications
from tests.markets import FIRST_INTERVAL
from tests.reports.reading import DAY_END, current, dispatch


@pytest.mark.once
@pytest.mark.skipif(connection.vendor != "sqlite", reason="the benchmark copies rows with SQLite's date functions")
def test_the_benchmark_summarises_bids_and_lists_earlier_days(market, visit, monkeypatch):
    monkeypatch.setattr(bulletin_publications, "DAYS", 3)
    monkeypatch.setattr(bulletin_publications.reliability, "run_due", lambda at: None)
    dispatch(FIRST_INTERVAL)
    dispatch(DAY_END)
    monkeypatch.setattr(clock, "now", lambda: DAY_END)
    bulletin_publications.fill()
    assert set(DaySummary.objects.values_list("is_made", flat=True)) == {True}
    assert len(current(visit(), "Dispatch_SCADA")) == 8  # two intervals, on the day and on three before it
    folders = bulletin_examples.directories("Data_Archive/<path:rest>")
    assert [visit().get(folder).status_code for folder in folders] == [200, 200]
