"""What PostgreSQL would do otherwise than SQLite, even in one process."""

from datetime import timedelta
from pathlib import Path

import apps
from apps.core import alerts, inbox
from apps.core.acts import rehearsal
from apps.core.models import AuditEntry, Message, NoticeKind, User
from apps.core.notices import services as notices
from apps.dispatch.services import running
from apps.prudentials.defaults.models import DefaultCase
from apps.settlements.amounts import jobs as amounts
from tests.markets import FIRST_INTERVAL, NOW

ONLY_ACTS = ("auctions", "interventions", "network", "pasa", "prudentials", "registration", "settlements")


def test_every_transaction_of_an_act_takes_its_turn():
    files = [file for app in ONLY_ACTS for file in (Path(apps.__path__[0]) / app).rglob("*.py")]
    assert files
    assert [file for file in files if "transaction.atomic" in file.read_text()] == []


def test_a_preview_has_the_numbers_that_the_act_will_have(market):
    def act():
        notice = notices.issue(NoticeKind.GENERAL, "News", "Some words.", at=NOW, by=None)
        return notice.number, str(DefaultCase.objects.create(participant_id="ALPHA", opened_at=NOW))

    with rehearsal():
        previewed = act()
    assert previewed == act() == (1, "Default case 1")


def test_long_keys_fit_and_stay_apart(market):
    one, other = "x" * 300 + "1", "x" * 300 + "2"
    for key in (one, other, one):
        alerts.raise_alert(key, key[-1], at=NOW)
        inbox.send(User.objects.filter(username="alpha"), key[-1], "", "", key, NOW)
    alerts.withdraw(other, at=NOW)
    assert list(alerts.open_alerts().values_list("message", "count")) == [("1", 2)]
    assert sorted(Message.objects.values_list("subject", flat=True)) == ["1", "2"]


def test_a_day_is_checked_again_after_an_act_that_committed_late(market):
    def commit(number):
        AuditEntry.objects.create(id=number, action="meter_data.received", at=NOW, recorded_at=NOW)

    running.dispatch_interval(FIRST_INTERVAL, at=NOW)
    tomorrow = NOW + timedelta(days=1)
    commit(1_000_002)
    assert [amounts.run_due(tomorrow), amounts.run_due(tomorrow)] == [True, False]
    commit(1_000_001)
    assert [amounts.run_due(tomorrow), amounts.run_due(tomorrow)] == [True, False]
