from datetime import timedelta

from apps.core import alerts, clock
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


def test_a_quiet_queue_looks_again_only_after_work_news_or_a_while(market, monkeypatch):
    answers, seconds = [True, False, False, False], [100.0]
    monkeypatch.setattr(schedule, "monotonic", lambda: seconds[0])
    monkeypatch.setattr(schedule, "_last_looks", {})
    monkeypatch.setitem(schedule.QUEUES, "billing", [schedule.Job("Looking", lambda at: answers.pop(0))])

    def looks_left_after_three_turns():
        for _ in range(3):
            schedule.run_due("billing")
        return len(answers)

    assert looks_left_after_three_turns() == 2
    clock.step(by=None)
    assert looks_left_after_three_turns() == 1
    seconds[0] += schedule.QUIET_SECONDS
    assert looks_left_after_three_turns() == 0


def test_in_a_skip_a_queue_rests_for_several_times_its_whole_turn(market, monkeypatch):
    seconds, ran = [100.0], []

    def work(name):
        def take_a_second(at):
            seconds[0] += 1
            ran.append(name)

        return take_a_second

    monkeypatch.setattr(schedule, "monotonic", lambda: seconds[0])
    monkeypatch.setitem(schedule.QUEUES, "studies", [Job("A", work("A")), Job("B", work("B"), keeps_pace=True)])
    clock.resume(by=None)
    clock.skip_to(NOW + timedelta(days=1), by=None)
    for wait_seconds in (0, 2 * schedule.REST_IN_A_SKIP - 1, 0):
        seconds[0] += wait_seconds
        schedule.run_due("studies")
    assert ran == ["A", "B", "B", "A", "B"]
