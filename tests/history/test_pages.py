from datetime import timedelta

from django.core.cache import cache
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.core import clock, notices
from apps.dispatch.predispatch import services as predispatch
from apps.operations import timetable
from apps.pasa.assessments import services as pasa
from tests.history.stored import store, summarise
from tests.markets import TODAY, at

INDEXES = ["regions/", "fcas/", "interconnectors/", "units/", "participants/"]
SUBJECTS = ["regions/NORTH/", "fcas/NORTH/", "interconnectors/LINE/", "units/BAT/1%23A/", "participants/ALPHA/"]
HISTORIES = [*(f"/history/{page}" for page in INDEXES + SUBJECTS), "/statistics/demand/NORTH/", "/emissions/"]
BY_DAY = ["/statistics/daily/", "/statistics/weekly/", "/statistics/30-minute-prices/", "/emissions/factors/"]
PAGES = ["/", *HISTORIES, *BY_DAY, "/statistics/fcas/"]


def query_count(client, address):
    cache.clear()
    with CaptureQueriesContext(connection) as queries:
        assert client.get(address).status_code == 200, address
    return len(queries)


def test_every_page_opens_before_the_first_dispatch(market, visit):
    assert [page for page in PAGES if visit().get(page).status_code != 200] == []


def test_query_counts_do_not_grow_with_the_data(market, visit):
    addresses = ["/", *BY_DAY, "/statistics/fcas/", *(f"{page}?span=1y" for page in HISTORIES)]
    counts = []
    for days in ((0, 1), (2, 3, 4)):
        for day in days:
            store(at("03:35", TODAY + timedelta(days=day)), 13)
        summarise()
        counts.append({address: query_count(visit(), address) for address in addresses})
    assert [address for address in addresses if counts[1][address] > counts[0][address]] == []


def test_a_bad_address_is_refused_with_its_place(two_days, visit):
    bad = {
        "history/regions/NORTH/?at=soon": "at",
        "history/regions/NORTH/?at=0001-01-01": "at",
        "history/units/COAL/?span=2d": "span",
        "statistics/30-minute-prices/?since=1": "since",
        "statistics/fcas/?year=²": "year",
        "emissions/?span=6h": "span",
        "emissions/factors/?day=2025-02-30": "day",
    }
    for address, source in bad.items():
        assert visit().get(f"/api/v1/{address}").json()["errors"][0]["source"] == source
    assert visit().get("/?at=soon").status_code == 422
    assert visit().get("/history/units/NONE/").status_code == 404


def test_a_past_page_stays_put_and_links_onwards(two_days, visit):
    page = visit().get("/?at=2025-01-03T03:40")
    assert page.context["market"]["latest"]["prices"]["NORTH"]["ENERGY"] == 20
    assert "data-live" not in page.text
    assert 'href="?at=2025-01-03T03%3A45" rel="next"' in page.text
    assert page.context["outlook"][0]["cumulative_price"] == 40


def test_the_overview_shows_only_what_was_known_at_the_time(market, visit):
    for _ in range(3):
        clock.step(by=None)
        timetable.dispatch_next()
    predispatch.run_five_minute(clock.now())
    pasa.run_short_term(clock.now())
    notices.issue(notices.NoticeKind.GENERAL, "Late news", "Body", at=clock.now(), by=None)
    live, past = visit().get("/"), visit().get("/?at=2025-01-02T10:05")
    assert "Late news" in live.text
    assert "Late news" not in past.text
    north = live.context["outlook"][0]
    assert north["next_price"] == 20
    assert north["reserve_mw"] is not None
    assert (past.context["outlook"][0]["next_price"], past.context["outlook"][0]["reserve_mw"]) == (None, None)
