from decimal import Decimal

import pytest

from apps.bulletin.inbox import bookmarks, jobs
from apps.bulletin.inbox.models import UserAlert
from apps.bulletin.rules.inbox import conditions
from apps.bulletin.rules.inbox.criteria import Criteria, Kind
from apps.core import clock, notices
from apps.core.models import Notice, User
from apps.core.products import Service
from apps.dispatch.predispatch import services as predispatch
from apps.dispatch.services import conformance
from apps.pasa.assessments.models import Declaration
from apps.registration.models import Membership
from tests.inbox.conftest import dispatch, subjects
from tests.markets import NOW, at, energy_bid, measure, submit


def test_a_price_alert_fires_on_each_entry_even_when_it_has_fallen_behind(watch):
    watch("outsider", "price", region="SOUTH", price=50)
    watch("alpha", "price", region="SOUTH", price=100)
    watch("beta", "price", region="SOUTH", side="below", price=50)
    dispatch(150, 150, 50, 150)
    entries = ["SOUTH energy is $100.00 for 2025-01-02 10:05", "SOUTH energy is $100.00 for 2025-01-02 10:20"]
    assert subjects("outsider") == entries
    assert subjects("alpha") == []
    assert subjects("beta") == ["SOUTH energy is $20.00 for 2025-01-02 10:15"]
    UserAlert.objects.update(checked=-1, held=[])
    assert subjects("outsider") == entries


def test_what_happens_in_a_pause_is_not_told(watch, visit):
    alert, client = watch("alpha", "price", region="SOUTH", price=50), visit("alpha")
    client.patch(alert, {"paused": True})
    dispatch(150, 50)
    assert subjects("alpha") == []
    client.patch(alert, {"paused": False})
    dispatch(150)
    assert subjects("alpha") == ["SOUTH energy is $100.00 for 2025-01-02 10:15"]
    assert [visit("beta").delete(alert).status_code, client.delete(alert).status_code] == [404, 204]


def test_a_forecast_alert_fires_once_over_several_runs(watch):
    watch("alpha", "forecast_price", region="SOUTH", price=50)
    watch("beta", "forecast_price", region="NORTH", service="RAISE6SEC", side="below", price=1)
    for _ in range(2):
        dispatch(150)
        predispatch.run_five_minute(clock.now())
        assert subjects("alpha") == ["SOUTH energy is forecast at $100.00 for 2025-01-02 10:10"]
    assert subjects("beta") == ["NORTH raise 6 s is forecast at $0.00 for 2025-01-02 10:10"]


def test_reserve_is_told_as_it_worsens_and_not_as_it_eases(watch):
    watch("alpha", "reserve", region="SOUTH", level=2)
    for level in (1, 2, 2, 3, 2):
        declared = {"notice": notices.issue("reserve", "LOR", "LOR", at=NOW, by=None)}
        declared["content"] = {"level": level, "reserve_mw": 40}
        Declaration.objects.update_or_create(term="short-term", region="SOUTH", subject="2025-01-04", defaults=declared)
        told = subjects("alpha")
    assert told == [f"LOR{level} in SOUTH on 2025-01-04: reserve of 40 MW" for level in (2, 3)]


def test_notices_are_told_by_kind_and_region_from_when_the_alert_was_set(watch):
    notices.issue("prices", "Old", "-", at=NOW, by=None)
    watch("alpha", "notice", notice_kind="prices", region="NORTH")
    for kind, region in [("prices", "NORTH"), ("prices", "SOUTH"), ("prices", ""), ("general", "NORTH")]:
        notices.issue(kind, f"{kind} {region}", "-", region=region, at=NOW, by=None)
    assert [subject.split(": ")[1] for subject in subjects("alpha")] == ["prices NORTH", "prices"]


def test_a_row_committed_out_of_order_is_still_read_once(db):
    def add(number):
        Notice.objects.create(number=number, issued_at=NOW)

    add(10)
    bookmarks.open_all()
    read = []
    for number in (12, 11, 13):
        add(number)
        bookmarks.read_new(Notice, read.extend)
    assert read == [12, 11, 13]


def test_only_present_users_of_a_participant_hear_of_its_units(watch):
    for username in ("alpha", "alpha-viewer", "beta"):
        watch(username, "target_change", change_mw=50)
    Membership.objects.filter(user__username="alpha-viewer").delete()
    dispatch(150, 50)
    assert subjects("alpha") == ["COAL has its target down from 250.0 to 200.0 MW"]
    assert subjects("beta") == ["GAS has its target down from 50.0 to 0.0 MW"]
    assert subjects("alpha-viewer") == []


def test_non_conformance_and_missing_a_target_are_each_told_once(watch):
    watch("alpha", "off_target", duid="COAL")
    conformance.declare("COAL", Service.RAISE6SEC, "It did not respond.", at=NOW, by=None)
    dispatch(150)
    assert subjects("alpha") == ["COAL is declared non-conforming for raise 6 s"]
    for minutes in ("10:05", "10:10"):
        measure("COAL", 100, when=at(minutes))
        dispatch(150)
    assert subjects("alpha")[1:] == ["COAL is off target"]


@pytest.mark.parametrize(
    ("kind", "state", "texts"),
    [
        (Kind.OFF_TARGET, {"is_off_target": True}, ["A is off target"]),
        (Kind.TRAPPED, {"fcas_status": {"RAISEREG": "stranded"}}, ["A is stranded in raise regulation"]),
        (Kind.CONSTRAINED, {"local_price": Decimal(20), "regional_price": Decimal(20)}, []),
        (
            Kind.CONSTRAINED,
            {"local_price": Decimal(-5), "regional_price": Decimal(20)},
            ["A is constrained: its local price is -$5.00 against $20.00"],
        ),
    ],
)
def test_conditions_of_a_unit(kind, state, texts):
    found = conditions.of_units(Criteria(kind), [conditions.UnitState("A", "ALPHA", 10, **state)])
    assert [condition.text for condition in found] == texts


def test_a_rebid_is_told_to_colleagues_but_not_to_its_sender_or_a_rival(watch):
    for username in ("alpha", "alpha-viewer", "beta"):
        watch(username, "rebid")
    submit(energy_bid("COAL", {40: 400}, reason="Mill trip"), by=User.objects.get(username="alpha"))
    assert [subjects(name) for name in ("alpha", "beta")] == [[], []]
    assert subjects("alpha-viewer") == ["alpha rebid COAL at 2025-01-02 10:00"]


def test_a_bad_alert_is_refused_at_its_field(market, visit):
    cases = [
        ("beta", {"kind": "trapped", "duid": "COAL"}, "duid"),
        ("operator", {"kind": "trapped"}, "kind"),
        ("alpha", {"kind": "weather"}, "kind"),
        ("alpha", {"kind": "price"}, "price"),
        ("alpha", {"kind": "price", "price": "NaN"}, "price"),
        ("alpha", {"kind": "reserve", "level": 4}, "level"),
        ("alpha", {"kind": "notice", "price": 5}, "price"),
        ("alpha", {"kind": "target_change", "change_mw": 0}, "change_mw"),
    ]
    for username, alert, source in cases:
        assert [each["source"] for each in visit(username).post("/api/v1/inbox/alerts/", alert).json()["errors"]] == [
            source
        ]


def test_each_kind_is_set_paused_and_deleted_on_the_page(market, visit):
    client, given = visit("alpha"), {"service": "ENERGY", "side": "above", "price": 300, "level": 2, "change_mw": 5}
    for kind in Kind:
        client.post(f"/inbox/alerts/new/{kind}/", given | {"by_email": "False"}, format="multipart")
    first, second, *_ = alerts = UserAlert.objects.order_by("id")
    assert [(alert.kind, alert.by_email) for alert in alerts] == [(kind, False) for kind in Kind]
    client.post(f"/inbox/alerts/{first.pk}/", {"action": "pause"}, format="multipart")
    client.post(f"/inbox/alerts/{second.pk}/", {"action": "delete"}, format="multipart")
    assert [alert.paused for alert in alerts.all()] == [True] + [False] * 7
    assert "have this alert already" in client.post("/inbox/alerts/", given, format="multipart").text


def test_an_idle_turn_only_reads(watch, django_assert_max_num_queries):
    for kind in ("notice", "reserve", "trapped"):
        watch("alpha", kind)
    dispatch(150)
    subjects("alpha")
    with django_assert_max_num_queries(11) as captured:
        jobs.run_due(NOW)
    assert all(query["sql"].startswith("SELECT") for query in captured)
