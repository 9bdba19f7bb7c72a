"""The pages, the API and the import command."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from apps.metering.models import ChannelDay, Meter, Responsibility
from apps.metering.services import standing
from tests.markets import SET_UP, advance, at
from tests.metering.files import SINCE, add_shop, channel, content, day, deliver

API, OPERATIONS = "/api/v1/metering/", "/api/v1/operations/metering/"
DAY = "meters/SHOP/2025-01-02/"
REGISTER = """NMI;Purpose;Unit;Connection point;Local area;Participant;Valid from
home1;;;CP-GAS;TOWN;alpha;2025-01-01
GATE;Boundary;;CP-GAS;TOWN;;2025-01-01
COALMETER;market;COAL;;;;2025-01-01
HOME1;;;;;BETA;2025-01-02 04:00
"""


@pytest.fixture
def shop(market):
    return add_shop()


def upload(client, address, data, **fields):
    field = "file-file" if fields else "file"
    return client.post(address, {field: SimpleUploadedFile("m.csv", data), **fields}, format="multipart", follow=True)


@pytest.mark.parametrize(("user", "status"), [("operator", 201), ("alpha", 201), ("beta", 201), ("alpha-viewer", 403)])
def test_the_operator_the_retailer_and_the_network_may_deliver(shop, visit, user, status):
    assert upload(visit(user), f"{API}deliveries/", content(channel(), day())).status_code == status


def test_a_participant_has_only_its_own_meters_and_days(market, visit):
    standing.add_meter("SHOP", "market", "CP-GAS", participant="ALPHA", **SINCE)
    standing.add_meter("SECRET", "market", "CP-GAS", participant="ALPHA", **SINCE)
    standing.assign("SHOP", "BETA", valid_from_at=at("00:00"), **SET_UP)
    beta = visit("beta")
    refused = upload(beta, f"{API}deliveries/", content(channel(), day(), day(date="20250101")))
    assert "line 4: you may not deliver data for SHOP on 2025-01-01" in refused.text
    assert not ChannelDay.objects.exists()
    theirs = upload(visit("alpha"), f"{API}deliveries/", content(channel(), day(date="20250101"))).json()["id"]
    hidden = ["meters/SECRET/", f"deliveries/{theirs}/"]
    for path in [*hidden, "meters/SHOP/2025-01-01/", "meters/COAL/2025-01-02/"]:
        assert beta.get(f"/metering/{path}").status_code == 404
    for path in [*hidden, *(f"meters/SHOP/2025-01-01/{part}/" for part in ("intervals", "versions", "nem12"))]:
        assert beta.get(API + path).status_code == 404
    assert [meter["nmi"] for meter in beta.get(f"{API}meters/").json()["results"]] == ["SHOP"]
    page = beta.get("/metering/meters/SHOP/").text
    assert "ALPHA" not in page
    assert "/2025-01-01/" not in page
    assert visit("alpha-viewer").get(f"/metering/deliveries/{theirs}/").status_code == 200


def test_a_day_is_downloaded_corrected_and_compared(shop, visit):
    deliver(channel(), day(1))
    first, alpha = ChannelDay.objects.get().pk, visit("alpha")
    corrected = alpha.get(f"{API}{DAY}nem12/").content.replace(b"300,20250102,1,1,", b"300,20250102,1,3.5,")
    page = upload(alpha, f"/metering/{DAY}", corrected).text
    assert "Readings changed from 00:05 to 00:10. The total moved by +2.5 kWh." in page
    assert "290.500" in page
    assert "since been superseded" in alpha.get(f"/metering/{DAY}?version={first}").text
    assert "2025-01-02T00:10:00+10:00,3.5,0.0,actual" in alpha.get(f"{API}{DAY}intervals/?format=csv").text
    assert alpha.get(f"{API}{DAY}intervals/?version={first}").json()["results"][1]["consumed_kwh"] == 1
    assert [each["total"] for each in alpha.get(f"{API}{DAY}versions/").json()["results"]] == [288, 290.5]


def test_the_upload_page_shows_warnings_refusals_and_repeats(shop, visit):
    operator, stray = visit("operator"), content(channel("STRAY"), day())
    assert "STRAY is not in the register" in upload(operator, "/metering/", stray).text
    assert "nothing changed" in upload(operator, "/metering/", stray).text
    assert "line 2: a 300 record has no 200" in upload(operator, "/metering/", content(day())).text
    assert "1 NMI with readings but not in the register" in operator.get("/operations/metering/").text
    assert "288.000" in operator.get("/metering/meters/STRAY/2025-01-02/").text


def test_gaps_are_listed_for_whoever_is_responsible(shop, visit):
    advance(1)
    alpha = visit("alpha")
    listed = {gap["nmi"]: (gap["intervals"], gap["times"]) for gap in alpha.get(f"{API}gaps/").json()["results"]}
    assert listed == dict.fromkeys(["COAL", "WIND", "SHOP"], (2, "10:00 to 10:10"))
    assert "/metering/meters/BAT/1%23A/2025-01-02/" in visit("beta").get("/metering/gaps/").text
    assert "estimated as the mean" in visit("beta").get("/metering/meters/BAT/1%23A/2025-01-02/").text
    assert "Choose 1 to 7 days" in alpha.get("/metering/gaps/?since=2024-01-01&until=2025-01-01").text
    assert upload(alpha, f"/metering/{DAY}", alpha.get(f"{API}{DAY}nem12/").content).text.count("Substituted") > 288


def test_standing_data_by_api(market, visit):
    operator, start = visit("operator"), {"valid_from_at": "2025-01-01T00:00"}
    area = {"id": "TOWN", "name": "Town", "region": "SOUTH"}
    assert operator.post(f"{OPERATIONS}local-areas/", area).json() == area | {"provider": None}
    meter = {"nmi": "SHOP", "connection_point": "CP-COAL", "local_area": "TOWN", **start}
    assert "TOWN is in SOUTH, but the meter is in NORTH" in operator.post(f"{OPERATIONS}meters/", meter).text
    assert operator.post(f"{OPERATIONS}meters/", meter | {"connection_point": "CP-GAS"}).status_code == 201
    operator.post(f"{OPERATIONS}meters/SHOP/responsibility/", {"participant": "ALPHA", **start})
    later = {"valid_from_at": "2025-01-02T04:00"}
    transfer = {"from_participant": "ALPHA", "to_participant": "BETA", **later}
    assert operator.post(f"{OPERATIONS}transfers/", transfer).json()["meters"] == 1
    operator.post(f"{OPERATIONS}meters/SHOP/placement/", {"connection_point": "CP-COAL", **later})
    history = operator.post(f"{OPERATIONS}meters/SHOP/retirement/", {"valid_from_at": "2025-02-01T00:00"}).json()
    assert [term["participant"] for term in history["responsibility"]] == ["BETA", "ALPHA"]
    places = [(place["connection_point"], place["valid_to_at"][:10]) for place in history["placements"]]
    assert places == [("CP-COAL", "2025-02-01"), ("CP-GAS", "2025-01-02")]


def test_standing_data_on_pages(shop, visit):
    operator = visit("operator")

    def post(address, action, **fields):
        data = {f"{action}-{name}": value for name, value in {"valid_from_at": "2025-01-02 04:00", **fields}.items()}
        return operator.post(
            f"/operations/metering/{address}", data | {"action": action}, "multipart", follow=True
        ).text

    assert "Added CITY" in post("", "area", id="city", name="City", region="NORTH")
    assert "Name the area that it bounds" in post("", "meter", nmi="G", purpose="boundary", connection_point="CP-GAS")
    assert "Added M1" in post("", "meter", nmi="m1", purpose="market", unit="COAL")
    assert "Meters transferred: 1" in post("", "transfer", from_participant="ALPHA", to_participant="BETA")
    assert "five minutes" in post("meters/SHOP/", "assign", participant="ALPHA", valid_from_at="2025-01-02 05:01")
    assert "SHOP is retired" in post("meters/SHOP/", "retire")
    assert "Not in service" in operator.get("/metering/meters/?search=shop").text


def test_a_table_of_meters_loads_whole_and_once(shop, visit):
    operator, address = visit("operator"), f"{OPERATIONS}meters/upload/"
    refused = upload(operator, address, f"{REGISTER}GATE;;;;;BETA;2025-01-02".encode())
    assert "line 6, participant: Only a market meter" in refused.text
    assert Meter.objects.count() == 1
    assert upload(operator, address, REGISTER.encode()).json() == {"added": 3, "changed": 1, "unchanged": 0}
    again = upload(operator, "/operations/metering/", REGISTER.encode(), action="file")
    assert "0 added, 0 changed, 4 unchanged" in again.text
    assert Responsibility.objects.at(at("04:00")).get(meter="HOME1").participant_id == "BETA"


def test_the_import_command_stores_a_file(shop, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("apps.core.storage.prepare", lambda: None)
    path = tmp_path / "m.csv"
    path.write_bytes(content(channel(), day()))
    call_command("import_meter_data", path, "--json")
    assert (json.loads(capsys.readouterr().out)["added"], ChannelDay.objects.get().total) == (1, 288)
