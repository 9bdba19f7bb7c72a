from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.core import alerts, spreadsheets
from apps.core.errors import Conflict, Invalid
from apps.network.grid import services as grid
from apps.network.losses import services
from apps.network.models import ConnectionPoint, Interconnector
from apps.network.rules.factors import Entry, PointKind
from apps.network.rules.ratings import Rating
from apps.network.selectors import loss_factors_at
from apps.registration.selectors import units_at
from tests.markets import FIRST_INTERVAL, NOW, at

JULY, NEXT_JULY = at("00:00", "2025-07-01"), at("00:00", "2026-07-01")
ACT = {"at": NOW, "by": None}
CLEAN = "connection_point,generation,load\nCP-COAL,0.97,\nCP-BAT/1#A,0.98,1.02\n"

pytestmark = pytest.mark.usefixtures("market")


def enter(year, point, reason="", when=NOW, **factors):
    entry = Entry(point, **{name: Decimal(factor) for name, factor in factors.items()})
    return services.enter(year, [entry], reason, at=when, by=None)


def held(point, when):
    factors = loss_factors_at(when)[point]
    return float(factors.generation), float(factors.load)


def file(content):
    return SimpleUploadedFile("mine.csv", content.encode() if isinstance(content, str) else content)


def upload(visit, content, route="upload", **given):
    data = {"year": "2025-26", "file": file(content), **given}
    return visit("operator").post(f"/api/v1/operations/loss-factors/{route}/", data, format="multipart")


def test_next_years_factor_starts_on_1_july_and_the_rest_carry_forward(visit):
    enter(2025, "cp-coal", generation="0.95")
    assert held("CP-COAL", at("23:55", "2025-06-30")) == (1, 1)
    assert {duid: float(unit.loss_factors.generation) for duid, unit in units_at(JULY).items()} == {
        "COAL": 0.95, "WIND": 0.8, "GAS": 1, "BAT/1#A": 1,
    }  # fmt: skip
    rows = visit().get("/api/v1/network/loss-factors/?year=2025-26&region=NORTH").json()["results"]
    assert [row["standing"] for row in rows] == ["determined", "carried_forward"]


def test_a_year_to_come_can_be_corrected_without_touching_the_one_after():
    enter(2025, "CP-COAL", generation="0.59")
    enter(2026, "CP-COAL", generation="0.93")
    enter(2025, "CP-COAL", generation="0.95")
    assert [held("CP-COAL", when)[0] for when in (NOW, JULY, NEXT_JULY)] == [1, 0.95, 0.93]
    assert ConnectionPoint.objects.get(id="CP-COAL").loss_factors.at(NEXT_JULY).count() == 1


def test_the_past_cannot_change_and_this_year_needs_a_reason():
    with pytest.raises(Invalid, match="the past cannot change"):
        enter(2023, "CP-COAL", "Any", generation="0.9")
    with pytest.raises(Invalid, match=r"3\.6\.2\(i\)"):
        enter(2024, "CP-COAL", generation="0.9")
    enter(2024, "CP-COAL", "A second circuit", generation="0.9")
    assert [held("CP-COAL", when)[0] for when in (NOW, FIRST_INTERVAL)] == [1, 0.9]


def test_a_virtual_node_and_the_points_assigned_to_it_follow_its_members():
    enter(2025, "CP-WIND", generation="0.9", load="1.0")
    grid.add_point("NODE", "Node", "NORTH", PointKind.VIRTUAL, members={"CP-COAL": 300, "cp-wind": 100}, **ACT)
    grid.add_point("TOWN", "Town", "NORTH", PointKind.DISTRIBUTION, "node", **ACT)
    enter(2024, "TOWN", distribution="1.04")
    assert (held("NODE", FIRST_INTERVAL), held("TOWN", FIRST_INTERVAL)) == ((0.95, 0.95), (0.988, 0.988))
    assert (held("NODE", JULY), held("TOWN", JULY)) == ((0.975, 1), (1.014, 1.04))

    enter(2024, "TOWN", "A new feeder", when=at("12:00"), distribution="1.02")
    assert held("TOWN", JULY) == (0.9945, 1.02)

    services.set_members(ConnectionPoint.objects.get(id="NODE"), 2025, {"CP-COAL": 1, "CP-WIND": 1}, **ACT)
    assert (held("NODE", FIRST_INTERVAL), held("TOWN", JULY)) == ((0.95, 0.95), (0.969, 1.02))
    with pytest.raises(Invalid, match="follows from its members"):
        enter(2025, "NODE", generation="1.1")


def test_a_virtual_node_lies_in_one_region():
    with pytest.raises(Invalid, match="CP-GAS is not a transmission point in NORTH"):
        grid.add_point("NODE", "Node", "NORTH", PointKind.VIRTUAL, members={"CP-COAL": 1, "CP-GAS": 1}, **ACT)
    assert not ConnectionPoint.objects.filter(id="NODE").exists()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        "Loss factors\r\n\r\nTNI;MLF;Import MLF\r\ncp-coal;0,97;\r\nCP-BAT/1#A;0,98;1,02\r\n".encode("utf-16"),
        spreadsheets.write_workbook("MLF", [["Point", "MLF", "Load"], ["CP-COAL", 0.97], ["CP-BAT/1#A", 0.98, 1.02]]),
    ],
    ids=["clean", "windows", "excel"],
)
def test_an_upload_is_previewed_and_then_stored(visit, content):
    preview = upload(visit, content).json()
    assert (len(preview["changes"]), held("CP-COAL", JULY)) == (2, (1, 1))
    assert upload(visit, content, store=True, fingerprint=preview["fingerprint"]).json()["stored"]
    assert (held("CP-COAL", JULY), held("CP-BAT/1#A", JULY)) == ((0.97, 0.97), (0.98, 1.02))
    assert upload(visit, content, store=True).json()["changes"] == []


def test_one_bad_line_stores_nothing_and_every_fault_is_placed(visit):
    errors = upload(visit, CLEAN + "CP-MARS,1,\nCP-GAS,97,\nCP-COAL,0.9,\n", store=True).json()["errors"]
    places = ["line 4.connection_point", "line 5.generation", "line 6.connection_point"]
    assert ([error["source"] for error in errors], held("CP-COAL", JULY)) == (places, (1, 1))


def test_a_preview_that_was_overtaken_is_not_stored():
    entries = [Entry("CP-COAL", Decimal("0.97"))]
    seen = services.fingerprint(services.preview(2025, entries, at=NOW))
    enter(2025, "CP-COAL", generation="0.9")
    with pytest.raises(Conflict):
        services.enter(2025, entries, previewed=seen, **ACT)


def test_the_registers_csv_can_be_edited_and_uploaded_as_next_years(visit):
    grid.add_point("TOWN", "Town", "NORTH", PointKind.DISTRIBUTION, "CP-WIND", **ACT)
    enter(2024, "TOWN", distribution="1.05")
    register = visit().get("/api/v1/network/loss-factors/?format=csv").text
    upload(visit, register.replace("transmission,,0.8,0.8", "transmission,,0.9,0.9"), store=True)
    assert held("TOWN", JULY) == (0.945, 0.945)


def test_factors_are_derived_and_adopted_on_the_page(visit):
    operator = visit("operator")
    data = "point,interval,MWh,MLF\nCP-GAS,1,20,0.96\nCP-GAS,2,60,0.98\nCP-GAS,3,-100,1.01\n"
    form = {"action": "derive", "year": "2025-26", "file": file(data)}
    preview = operator.post("/operations/loss-factors/", form, format="multipart")
    assert ("0.9750" in preview.text, held("CP-GAS", JULY)) == (True, (1, 1))
    operator.post("/operations/loss-factors/store/", {"proposal": preview.context["proposal"]}, format="multipart")
    assert held("CP-GAS", JULY) == (0.975, 1.01)
    assert "line 5, interval_end" in upload(visit, data + "CP-GAS,3,5,1\n", "derive").text


def test_the_page_names_the_line_of_a_fault(visit):
    form = {"action": "upload", "year": "2025-26", "file": file(CLEAN + "CP-MARS,1,\n")}
    page = visit("operator").post("/operations/loss-factors/", form, format="multipart")
    assert page.context["upload"].errors["file"][0].startswith("Line 4, CP-MARS")


def test_the_operator_is_alerted_from_1_april_until_next_year_is_complete():
    services.watch_year(at("23:55", "2025-03-31"))
    assert not alerts.open_alerts()
    for _ in range(2):
        services.watch_year(at("00:00", "2025-04-01"))
    assert [(alert.message[:7], alert.count) for alert in alerts.open_alerts()] == [("2025-26", 1)]
    services.enter(2025, [Entry(point.id, Decimal(1)) for point in ConnectionPoint.objects.all()], **ACT)
    grid.rate(Interconnector.objects.get(), Rating(-100, 100), JULY, **ACT)
    services.watch_year(at("00:00", "2025-04-02"))
    assert not alerts.open_alerts()
