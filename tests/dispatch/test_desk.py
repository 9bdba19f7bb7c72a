"""What the trader's desk reads."""

from apps.operations import timetable


def test_the_desk_shows_a_participants_own_bids_telemetry_and_targets(market, visit):
    timetable.dispatch_next()
    trader = visit("alpha")
    shown = trader.get("/desk/").context
    coal, wind = shown["positions"]
    assert (coal.bid.series.unit_id, wind.bid, coal.telemetry) == ("COAL", None, "fresh")
    assert [row["fuel_mw"] for row in shown["recent_targets"]] == [{"black_coal": 250, "wind": 0}]
    assert trader.get("/desk/?participant=BETA").status_code == 404
