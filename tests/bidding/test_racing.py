"""Submissions and dispatch on real threads, each with its own connection."""

from concurrent.futures import ThreadPoolExecutor, wait
from threading import Barrier, Event

import pytest
from django.db import connection

from apps.bidding import selectors, services
from apps.bidding.models import Bid
from apps.bidding.rules.bids import range_holding
from apps.core import market_time
from apps.core.models import User
from apps.dispatch.models import UnitDispatch
from apps.dispatch.services.running import dispatch_interval
from tests import markets
from tests.markets import FIRST_INTERVAL, NOW, TODAY, energy_bid, submit

pytestmark = pytest.mark.django_db(transaction=True)
WAIT_SECONDS = 30


def offer(mw):
    """Both of ALPHA's units, so cheap that each is dispatched to the same `mw`."""
    capacities = {"COAL": 400, "WIND": 100}
    submit(
        *(energy_bid(duid, {0: full}, reason="Race", max_avail_mw=mw) for duid, full in capacities.items()),
        by=trader("alpha"),
    )


def trader(username):
    return User.objects.get(username=username)


def on_own_connection(work, *args):
    try:
        return work(*args)
    finally:
        connection.close()


def targets_mw(run):
    return set(UnitDispatch.objects.filter(run=run, unit__in=["COAL", "WIND"]).values_list("target_mw", flat=True))


def offered_mw(interval_end):
    bids = selectors.bids_in_force(TODAY, duids=["COAL", "WIND"])
    return {range_holding(bid.period_ranges, market_time.period_of(interval_end)).max_avail_mw for bid in bids}


@pytest.fixture(autouse=True)
def _market():
    markets.build()
    offer(70)


def test_a_submission_that_is_written_but_not_committed_is_wholly_out(monkeypatch):
    written, read, save = Event(), Event(), services.storing.save

    def save_half_then_wait(rows):
        save(rows[:1])
        written.set()
        assert read.wait(WAIT_SECONDS)
        save(rows[1:])

    monkeypatch.setattr(services.storing, "save", save_half_then_wait)
    with ThreadPoolExecutor() as threads:
        submitting = threads.submit(on_own_connection, offer, 60)
        assert written.wait(WAIT_SECONDS)
        meanwhile = offered_mw(FIRST_INTERVAL)
        read.set()
        submitting.result()
    assert (meanwhile, offered_mw(FIRST_INTERVAL)) == ({70}, {60})


def test_a_submission_racing_dispatch_is_wholly_in_or_out_and_stored_as_it_was_used():
    start = Barrier(2, timeout=WAIT_SECONDS)

    def rebid(mw):
        start.wait()
        offer(mw)

    def dispatch(interval_end):
        start.wait()
        services.close_interval(interval_end)
        return dispatch_interval(interval_end, at=NOW)

    with ThreadPoolExecutor(2) as threads:
        for step, mw in enumerate(range(69, 65, -1)):
            interval_end = FIRST_INTERVAL + step * market_time.INTERVAL
            rebidding = threads.submit(on_own_connection, rebid, mw)
            run = threads.submit(on_own_connection, dispatch, interval_end).result()
            rebidding.result()
            assert targets_mw(run) in ({mw}, {mw + 1})
            assert targets_mw(run) == offered_mw(interval_end)


def test_submissions_at_one_moment_each_get_a_version():
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda mw: on_own_connection(offer, mw), range(4)))
    assert sorted(Bid.objects.filter(series__unit="WIND").values_list("version", flat=True)) == [1, 2, 3, 4, 5]


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")
def test_a_submission_under_way_holds_up_dispatch_but_not_another_participant(monkeypatch):
    entered, released, save = Event(), Event(), services.storing.save

    def hold_the_first(rows):
        if not entered.is_set():
            entered.set()
            assert released.wait(WAIT_SECONDS)
        save(rows)

    monkeypatch.setattr(services.storing, "save", hold_the_first)
    with ThreadPoolExecutor() as threads:
        threads.submit(on_own_connection, offer, 60)
        assert entered.wait(WAIT_SECONDS)
        submit(energy_bid("GAS", {100: 200}, reason="Race", max_avail_mw=1), by=trader("beta"))
        closing = threads.submit(on_own_connection, services.close_interval, FIRST_INTERVAL)
        is_waiting = not wait([closing], timeout=0.2).done
        released.set()
        closing.result()
    assert (is_waiting, offered_mw(FIRST_INTERVAL)) == (True, {60})
