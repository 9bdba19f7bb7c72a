import io
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.core import accounts, acts, clock
from apps.core.files import FileRefused
from apps.wem.facilities import selectors
from apps.wem.rules.facilities import feeds
from apps.wem.rules.results import Excuse
from tests.wem.facilities.helpers import DESK, NEXT, OPERATE, PUBLIC, faults, results, send
from tests.wem.market import DAY, NOW, at, forecast, steady, user

HEADER = "trading_date,interval_number,facility,metered_mwh\n"


def row(number, **values):
    return {"trading_date": DAY, "interval_number": number, **values}


def upload(client, text):
    return send(client, OPERATE + "readings/upload/", file=SimpleUploadedFile("meters.csv", text.encode()))


@pytest.fixture
def morning(wem):
    """Four intervals have ended."""
    clock.set_to(at("10:00", DAY), by=None)


@pytest.mark.parametrize(
    "content",
    [
        b"Trading Date,Interval Number,Facility Code,Energy Generated (MWh),Extracted At\n2025-01-30,2,WIND,12.5,\n",
        "Meters\n\nDate;Interval;Facility;SCADA MWh\n30/01/2025;2;wind;12,5\n".encode("utf-16"),
    ],
)
def test_files_as_people_save_them(content):
    (line,), ignored = feeds.read_file(feeds.READINGS, "f.csv", io.BytesIO(content))
    assert (*line[1:], ignored) == (DAY, 2, "WIND", {"scada_mwh": Decimal("12.5")}, [])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("2025-01-30,49,WIND,1", "line 2, interval_number: intervals are numbered 1 to 48"),
        ("2025-01-30,1,WIND,1,5", "more cells than the header"),
        ("2025-01-30,1,WIND,lots", 'line 2, metered_mwh: "lots" is not a number'),
    ],
)
def test_a_faulty_file_is_refused_with_its_place(line, cause):
    with pytest.raises(FileRefused, match=cause):
        feeds.read_file(feeds.READINGS, "f.csv", io.BytesIO((HEADER + line).encode()))


def test_a_correction_replaces_a_reading_and_shows_to_its_owner_alone(morning, visit):
    gateway = visit()
    token = accounts.issue_token(user("operator"), scopes=["data"], at=NOW, by=None)
    gateway.credentials(HTTP_AUTHORIZATION=f"Bearer {token}")
    gateway.post(OPERATE + "readings/", {"rows": [row(n, facility="WIND", metered_mwh=10) for n in (1, 3)]})
    again = upload(gateway, HEADER + "2025-01-30,1,WIND,10\n2025-01-30,3,WIND,11\n").json()
    assert (again["stored"], again["corrected"], again["unchanged"]) == (1, 1, 1)
    assert selectors.readings_on(DAY)["WIND"].metered_mwh[:4] == (10, None, 11, None)

    (correction,) = results(visit("indie"), DESK + "readings/corrections/")
    assert (correction["interval_number"], correction["was"], correction["became"]) == (3, 10, 11)
    assert (
        results(visit("retail"), DESK + "readings/corrections/") == results(visit("retail"), DESK + "readings/") == []
    )
    assert ["11.000" in visit(who).get("/wem/desk/readings/?facility=WIND").text for who in ("indie", "retail")] == [
        True,
        False,
    ]
    missing = {
        (r["facility"], r["reading"]): r["intervals"] for r in results(visit("indie"), DESK + "readings/missing/")
    }
    assert (missing["WIND", "metered_mwh"], missing["DUAL", "end_mw"]) == ("2, 4", "1 to 4")


def test_a_file_with_faults_names_them_all_and_stores_nothing(morning, visit):
    lines = ["2025-01-30,1,WIND,10", "2025-01-30,5,WIND,10", "2025-01-30,1,LOAD,50", "2025-01-30,1,GAS,45000"]
    found = faults(upload(visit("operator"), HEADER + "\n".join([*lines, "2025-01-29,1,WIND,1"])))
    causes = {3: "until 2025-01-30 10:30", 4: "negative number", 5: "Check the unit", 6: "not registered"}
    assert len(found) == 4
    assert all(cause in found[f"meters.csv, line {line}, metered_mwh"] for line, cause in causes.items())
    assert selectors.readings_on(DAY)["WIND"].metered_mwh[0] is None
    twice = upload(visit("operator"), HEADER + "2025-01-30,1,WIND,1\n2025-01-30,1,WIND,2")
    assert "differs from the same value at meters.csv, line 2" in twice.text


def test_a_download_can_be_uploaded_but_only_by_the_operator(morning, visit):
    steady({"COAL": 101, "LOAD": -101}, [1, 2])
    content = visit("operator").get(DESK + "readings/?format=csv").content

    def send_back(who):
        return send(visit(who), "/wem/desk/readings/", act="upload", file=SimpleUploadedFile("day.csv", content))

    assert "Unchanged: 16" in send_back("operator").text
    assert send_back("holder").status_code == 403


def test_readings_that_were_rolled_back_are_forgotten(wem):
    with acts.rehearsal():
        steady({"COAL": 100}, [1])
        assert selectors.readings_on(DAY)["COAL"].end_mw[0] == 100
    steady({"GAS": 50}, [1])
    assert [selectors.readings_on(DAY)[code].end_mw[0] for code in ("COAL", "GAS")] == [None, 50]


def test_an_lfas_quantity_closes_an_hour_before_its_gate(wem, visit):
    """The gate of the horizon from 08:00 closes at 03:00."""

    def forecast_at(time_of_day, **values):
        clock.set_to(at(time_of_day, DAY), by=None)
        return visit("operator").post(OPERATE + "system-forecasts/", {"rows": [row(12, **values)]})

    assert forecast_at("02:00", lfas_up_mw=70).status_code == 200
    assert forecast_at("02:01", lfas_up_mw=71).json()["errors"][0]["clause"] == "WEM 7B.1.5"
    assert forecast_at("02:01", lfas_up_mw=70, load_mw=300).json()["stored"] == 1
    (public,) = results(visit(), PUBLIC + "system-forecasts/")
    assert (public["interval_start"], public["lfas_up_mw"], public["load_mw"]) == ("2025-01-30T13:30:00+08:00", 70, 300)


def test_a_forecast_entered_on_the_page_keeps_the_rest_and_the_past(wem, visit):
    forecast(load=300, wind=20, when=at("08:00"))
    entry = {"act": "values", "trading_date": DAY, "first": 2, "last": 3, "subject": "WIND"}
    page = "/operations/wem/system-forecasts/"
    assert send(visit("operator"), page, non_scheduled_mw=61, **entry).text.count("Must be 0 to 60") == 1
    assert "WIND, MW" in send(visit("operator"), page, non_scheduled_mw=35, **entry).text
    assert selectors.forecast_on(DAY).non_scheduled_mw["WIND"][:4] == (20, 35, 35, 20)
    assert selectors.forecast_on(DAY).load_mw == (300,) * 48
    assert selectors.forecast_on(DAY, known_at=at("08:30")).non_scheduled_mw["WIND"][1] == 20
    assert selectors.forecast_on(NEXT).load_mw == (None,) * 48


def test_an_excuse_is_recorded_and_partly_cleared(wem, visit):
    place = {"facility": "DUAL", "trading_date": DAY, "first": 3, "last": 4, "reason": "Off its instruction"}
    energy = {"network_control_mwh": 0, "spinning_reserve_mwh": 2, "load_rejection_mwh": 0}
    assert send(visit("indie"), "/wem/desk/excuses/", **place, **energy).status_code == 403
    assert (
        "Did not comply</span>"
        in send(visit("operator"), "/wem/desk/excuses/", non_compliant="on", **place, **energy).text
    )
    visit("operator").post(OPERATE + "excuses/", place | {"first": 4, "excuse": {}})
    assert selectors.excuses_on(DAY) == {("DUAL", 3): Excuse(non_compliant=True, spinning_reserve_mwh=Decimal(2))}
    assert [len(results(visit(who), DESK + "excuses/")) for who in ("indie", "retail")] == [2, 0]


def test_a_forecast_file_is_stored_whole_or_not_at_all(wem, visit):
    def send_file(who, *lines):
        text = "\n".join(["Trading Date;Interval;Subject;Load Forecast (MW);non_scheduled_mw", *lines])
        return send(visit(who), OPERATE + "system-forecasts/upload/", file=SimpleUploadedFile("f.csv", text.encode()))

    sound = ["30/01/2025;1;;300,5;", "30/01/2025;1;wind;;20"]
    assert send_file("indie", *sound).status_code == 403
    assert list(faults(send_file("operator", *sound, "30/01/2025;2;WIND;;61"))) == ["f.csv, line 4, non_scheduled_mw"]
    assert selectors.forecast_on(DAY).load_mw[0] is None
    assert send_file("operator", *sound).json()["stored"] == 2
    stored = selectors.forecast_on(DAY)
    assert (stored.load_mw[:2], stored.non_scheduled_mw["WIND"][0]) == ((Decimal("300.5"), None), 20)
