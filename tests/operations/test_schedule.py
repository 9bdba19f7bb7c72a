from apps.core import alerts
from apps.operations import schedule
from apps.operations.schedule import Job
from apps.operations.tasks import run_due_work
from tests.markets import NOW


def test_a_job_that_fails_alerts_the_operator_rests_and_does_not_stop_the_next(market, monkeypatch):
    times = []
    monkeypatch.setitem(schedule.QUEUES, "forecasts", [Job("Division", lambda at: 1 / 0), Job("Note", times.append)])
    run_due_work("forecasts")
    run_due_work("forecasts")
    alert = alerts.open_alerts().get()
    assert (alert.message, alert.count, times) == ("Division failed: division by zero", 1, [NOW, NOW])
