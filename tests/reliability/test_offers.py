"""Medium-term offers. Today is Thursday 2 January 2025."""

from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.core import spreadsheets
from apps.pasa.offers.models import OfferVersion
from apps.pasa.offers.selectors import offers_for
from apps.registration import services as registration
from apps.registration.models import Unit
from tests.markets import NOW

pytestmark = pytest.mark.usefixtures("market")
URL = "/api/v1/pasa-offers/"
SUNDAY = date(2025, 1, 5)
WEEK = [SUNDAY + timedelta(days=day) for day in range(7)]
AEMO = {"HTTP_X_INITIATINGPARTICIPANTID": "ALPHA", "HTTP_X_MARKET": "NEM"}


def line(first=5, last=11, **values):
    return {"duid": "COAL", "first_date": f"2025-01-{first:02}", "last_date": f"2025-01-{last:02}"} | values


def coal(at=NOW):
    return offers_for(WEEK, at=at)["COAL"]


def test_a_unit_that_has_offered_nothing_is_taken_at_its_capacity():
    offers = offers_for(WEEK, at=NOW)
    assert sorted(offers) == ["BAT/1#A", "COAL", "GAS"]
    assert (coal().availability_mw, coal().weekly_energy_mwh, coal().is_assumed) == ((400,) * 7, {}, True)


def test_a_unit_has_nothing_after_its_closure_year():
    registration.notify_closure_year(Unit.objects.get(duid="COAL"), 2025, at=NOW, by=None)
    assert offers_for([date(2025, 12, 31), date(2026, 1, 1)], at=NOW)["COAL"].availability_mw == (400, 0)


def test_the_outlook_repeats_the_last_year_of_an_offer(visit):
    visit("alpha").post(URL, {"entries": [line(6, 6, availability_mw=100, weekly_energy_mwh=5000)]})
    later = [day + timedelta(weeks=3 * 52) for day in WEEK[:3]]
    offer = offers_for(later, at=NOW, repeat_after=date(2025, 6, 28))["COAL"]
    assert (offer.availability_mw, offer.weekly_energy_mwh) == ((400, 100, 400), {later[0]: 5000})


def test_a_new_version_changes_only_the_days_that_it_names(visit):
    alpha = visit("alpha")
    alpha.post(URL, {"entries": [line(6, 9, availability_mw=100, weekly_energy_mwh=5000)]})
    assert alpha.post(URL, {"entries": [line(7, 7, availability_mw=0)]}).json()[0]["number"] == 2
    assert (coal().availability_mw, coal().weekly_energy_mwh) == ((400, 100, 0, 100, 100, 400, 400), {SUNDAY: 5000})
    assert coal(NOW - timedelta(seconds=1)).is_assumed
    alpha.post(URL, {"entries": [line(unlimited=True)]})
    assert coal().weekly_energy_mwh == {}


@pytest.mark.parametrize(
    ("fault", "source"),
    [
        (line(availability_mw=401), "availability_mw"),
        (line(availability_mw=-1), "availability_mw"),
        (line(9, 9, availability_mw=7), "availability_mw"),
        (line(), "availability_mw"),
        (line(9, 8, availability_mw=1), "last_date"),
        (line(1, 1, availability_mw=1), "last_date"),
        (line(availability_mw=1) | {"duid": "GAS"}, "duid"),
        (line(forced_outage_percent=101), "forced_outage_percent"),
    ],
)
def test_one_fault_refuses_every_line(visit, fault, source):
    response = visit("alpha").post(URL, {"entries": [line(availability_mw=300), fault]})
    assert (response.status_code, response.json()["errors"][0]["source"]) == (422, f"entries.1.{source}")
    assert not OfferVersion.objects.exists()


def test_a_rival_sees_nothing_and_a_viewer_cannot_offer(visit):
    offer = {"entries": [line(availability_mw=123)]}
    assert visit("alpha-viewer").post(URL, offer).status_code == 403
    assert visit("alpha-viewer").post("/desk/pasa-offers/COAL/", offer["entries"][0], "multipart").status_code == 403
    visit("alpha").post(URL, offer)
    for path in (URL, f"{URL}versions/"):
        assert [visit(user).get(path).json()["count"] for user in ("beta", "alpha-viewer", "operator")] == [0, 1, 1]
    assert visit("beta").get("/desk/pasa-offers/COAL/").status_code == 404


def test_the_csv_of_an_offer_uploads_to_the_same_offer(visit):
    alpha = visit("alpha")
    alpha.post(URL, {"entries": [line(6, 9, availability_mw=100.5, weekly_energy_mwh=5000, forced_outage_percent=4)]})
    content = alpha.get(f"{URL}?format=csv").content
    assert alpha.post(f"{URL}upload/", content, content_type="text/csv").status_code == 201
    second, first = OfferVersion.objects.all()
    assert second.offer == first.offer


def test_the_pages_take_a_workbook_and_a_range(visit):
    rows = [["Outage plan"], ["Unit", "From", "To", "Availability MW"], ["coal", SUNDAY, SUNDAY, 50]]
    upload = {"participant": "ALPHA", "file": SimpleUploadedFile("plan.xlsx", spreadsheets.write_workbook("A", rows))}
    alpha = visit("alpha")
    assert "in force for COAL" in alpha.post("/desk/pasa-offers/", upload, "multipart", follow=True).text
    refused = alpha.post("/desk/pasa-offers/COAL/", line(availability_mw=900), "multipart")
    assert list(refused.context["form"].errors) == ["availability_mw"]
    alpha.post("/desk/pasa-offers/COAL/", line(11, 11, availability_mw=60), "multipart")
    assert coal().availability_mw == (50, 400, 400, 400, 400, 400, 60)


def test_a_files_fault_names_its_line(visit):
    content = b"duid;first_date;last_date;availability_mw\nCOAL;2025-01-05;2025-01-06;999\n"
    errors = visit("alpha").post(f"{URL}upload/", content, content_type="text/csv").json()["errors"]
    assert errors[0]["source"] == "upload, line 2, availability_mw"


def test_aemos_call_takes_weeks_from_sunday(visit):
    def send(day):
        week = {"EffectiveDate": day, "EnergyLimit": 9000} | {f"Capacity{n}": 10 * n for n in range(1, 8)}
        body = {"MtPasaOffers": [{"UnitId": "COAL", "Weeks": [week]}]}
        return visit("alpha").post("/NEMWholesale/v1/mtpasaoffers/submission", body, **AEMO)

    refused = send("2025-01-06")
    assert (refused.status_code, refused.json()["errors"][0]["code"]) == (422, "NER 3.7.2(d)")
    assert send("2025-01-05T00:00:00").json()["data"]["status"] == "VALID"
    assert (coal().availability_mw, coal().weekly_energy_mwh) == ((10, 20, 30, 40, 50, 60, 70), {SUNDAY: 9000})
