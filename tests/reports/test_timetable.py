import pytest

from apps.bulletin.reports import timetable
from apps.bulletin.reports.models import Publication
from apps.core import alerts, clock
from apps.core.models import User
from apps.dispatch.services import running
from tests import markets
from tests.markets import FIRST_INTERVAL, at
from tests.reports.reading import DAY_END, close_day, dispatch, publish


def state_of(key, when):
    return next(item.state for item in timetable.items(when) if item.key == key)


def late_alerts():
    return alerts.open_alerts().filter(key="late:DISPATCHIS")


@pytest.fixture
def live(db):
    markets.build(sandbox=False)
    dispatch(FIRST_INTERVAL)


def test_an_item_is_published_then_due_then_late(live):
    assert [state_of("DISPATCHIS", at(time)) for time in ("10:04", "10:05", "10:10", "10:10:01")] == [
        *("published", "due", "due", "late")
    ]
    times = ("03:59", "04:00", "05:01")
    assert [state_of("BIDMOVE_COMPLETE", at(time, DAY_END.date())) for time in times] == ["waiting", "due", "late"]


def test_the_operator_is_told_once_until_it_is_published(live):
    for _ in range(2):
        timetable.watch(at("10:11"))
    assert (late_alerts().get().count, "10:10 (NER 3.13.4(l)" in late_alerts().get().message) == (1, True)
    running.dispatch_interval(at("10:10"), at=at("10:11"))
    publish(at("10:11"))
    timetable.watch(at("10:11"))
    assert not late_alerts().exists()
    assert set(Publication.objects.filter(was_late=True).values_list("kind", flat=True)) == {
        *("DISPATCHIS", "DISPATCHSCADA", "DISPATCH_IRSR")
    }
    assert alerts.open_alerts().filter(key="published-late").exists()


def test_an_acknowledged_alert_stays_closed(live):
    timetable.watch(at("10:11"))
    alerts.acknowledge(late_alerts().get(), at=at("10:11"), by=User.objects.get(username="operator"))
    timetable.watch(at("10:12"))
    assert not late_alerts().exists()


def test_a_sandbox_is_late_only_when_it_is_not_skipping_and_has_had_time(market, wall):
    dispatch(FIRST_INTERVAL)
    clock.skip_to(DAY_END, by=None)
    for _ in range(2):
        wall.wait(100)
        assert state_of("DISPATCHIS", at("12:00")) == "due"
    clock.pause(by=None)
    wall.wait(59)
    assert state_of("DISPATCHIS", at("12:00")) == "due"
    wall.wait(1)
    assert state_of("DISPATCHIS", at("12:00")) == "late"


def test_the_pages_and_the_api_show_it(market, visit):
    assert "when the first trading day ends" in visit().get("/Reports/about/").text
    dispatch(FIRST_INTERVAL)
    close_day()
    assert "PRICE_AND_DEMAND_202501_NORTH.csv" in visit().get("/Reports/about/").text
    operator = visit("operator")
    page = operator.get("/operations/publications/?kind=BIDMOVE_COMPLETE").text
    assert "PUBLIC_BIDMOVE_COMPLETE_20250102_" in page
    assert "PUBLIC_DISPATCHIS_" not in page
    listed = visit().get("/api/v1/publications/?is_archive=true&was_late=false&kind=DISPATCHIS").json()["results"]
    assert [row["name"] for row in listed] == ["PUBLIC_DISPATCHIS_20250102.zip"]
    items = {item["key"]: item for item in operator.get("/api/v1/operations/publications/").json()}
    assert (items["BIDMOVE_COMPLETE"]["clause"], items["BIDMOVE_COMPLETE"]["state"]) == ("3.13.4(p)", "published")
    assert [key for key, item in items.items() if operator.get(item["url"]).status_code >= 500] == []


def test_every_item_links_to_a_page(live, visit):
    links = {item.key: item.url for item in timetable.items(FIRST_INTERVAL)}
    assert links["statistics"] == "/statistics/daily/"
    assert [url for url in links.values() if visit("alpha").get(url).status_code != 200] == []
