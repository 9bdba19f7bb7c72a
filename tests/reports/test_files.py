import shutil
from datetime import date
from decimal import Decimal

import pytest
from django.core.cache import cache
from msgspec.structs import replace

from apps.bulletin.reports import folders, jobs, views
from apps.bulletin.reports.models import Publication
from apps.bulletin.reports.services import current as publishing
from apps.bulletin.reports.services import store
from apps.core import alerts, notices
from apps.core.frozen import pack
from apps.core.products import Service
from apps.dispatch.engine.inputs import GenericConstraint, Sense, Term
from apps.dispatch.engine.solve import dispatch as solve
from apps.dispatch.models import DispatchRun, RunRecord
from apps.dispatch.predispatch import services as predispatch
from apps.dispatch.predispatch.models import PredispatchRun
from apps.dispatch.selectors import runs
from apps.dispatch.services import revisions, running
from apps.pasa.assessments import services as pasa
from apps.pasa.assessments.models import Assessment, ReviewedTerm
from apps.pasa.rules.adequacy.case import Term as Horizon
from tests.markets import FIRST_INTERVAL, NOW, at, energy_bid, submit
from tests.reports.reading import (
    DAY_END,
    MONTH,
    close_day,
    column,
    current,
    dispatch,
    fetch,
    lines,
    links,
    members,
    monthly,
    publish,
    tables,
)

REASON = '=HYPERLINK("x"), then\nD,a forged row'
DAILY = "/Reports/ARCHIVE/DispatchIS_Reports/PUBLIC_DISPATCHIS_20250102.zip"
PRICE_AND_DEMAND = "/aemo/data/nem/priceanddemand/PRICE_AND_DEMAND_202501_SOUTH.csv"


@pytest.fixture
def public(market, visit):
    submit(energy_bid("COAL", {20: 300, 40: 100}, reason=REASON))
    dispatch(FIRST_INTERVAL)
    return visit()


def newest(client, folder):
    return tables(fetch(client, current(client, folder)[-1]))


def revise(price, when):
    revisions.revise(FIRST_INTERVAL, {"SOUTH": {Service.ENERGY: Decimal(price)}}, "A wrong input", at=when, by=None)
    publish(when)


def test_an_interval_is_published_in_four_reports(public):
    (address,) = current(public, "DispatchIS_Reports")
    content = fetch(public, address)
    assert list(members(content)) == ["PUBLIC_DISPATCHIS_202501021005_2501021000000000.CSV"]
    assert ",".join(lines(content)[0][:8]) == "C,NEMP.WORLD,DISPATCHIS,AEMO,PUBLIC,2025/01/02,10:00:00,2501021000000000"
    assert lines(content)[-1] == ["C", "END OF REPORT", str(len(lines(content)))]
    report = tables(content)
    assert column(report["PRICE"], "REGIONID", "RRP") == {"NORTH": "20", "SOUTH": "100"}
    assert (report["PRICE"][0]["DISPATCHINTERVAL"], report["PRICE"][0]["EEP"]) == ("20250102073", "")
    assert column(report["REGIONSUM"], "REGIONID", "NETINTERCHANGE") == {"NORTH": "100", "SOUTH": "-100"}
    assert column(report["INTERCONNECTORRES"], "METEREDMWFLOW", "MWFLOW") == {"90": "100"}
    assert column(newest(public, "TradingIS_Reports")["PRICE"], "RRP", "PERIODID") == {"20": "121", "100": "121"}
    assert column(newest(public, "Dispatch_SCADA")["UNIT_SCADA"], "DUID", "SCADAVALUE")["COAL"] == "240"
    residues = newest(public, "Dispatch_IRSR")["IRSR"]
    assert column(residues, "FROMREGIONID", "RESIDUE") == {"NORTH": "666.666667", "SOUTH": "0"}


def test_bids_and_targets_wait_for_the_end_of_the_day(public):
    dispatch(DAY_END)
    publish(at("03:59:59", DAY_END.date()))
    listed = public.get("/api/v1/publications/").json()["results"]
    assert {row["kind"] for row in listed} == {"DISPATCHIS", "DISPATCHSCADA", "TRADINGIS", "DISPATCH_IRSR"}
    assert public.get(monthly("DISPATCHLOAD")).status_code == 404

    dispatch(at("04:05", DAY_END.date()))
    for report in (newest(public, "Next_Day_Dispatch"), tables(fetch(public, monthly("DISPATCHLOAD")))):
        coal = [row for row in report["UNIT_SOLUTION"] if row["DUID"] == "COAL"]
        assert [row["SETTLEMENTDATE"] for row in coal] == ["2025/01/02 10:05:00", "2025/01/03 04:00:00"]
        assert (coal[0]["TOTALCLEARED"], coal[0]["CONNECTIONPOINTID"]) == ("250", "CP-COAL")
    bids = newest(public, "Bidmove_Complete")
    assert column(bids["BIDDAYOFFER_D"], "DUID", "REBIDEXPLANATION")["COAL"] == "'" + REASON.replace("\n", " ")
    assert [
        (row["PERIODID"], row["INTERVAL_DATETIME"], row["BANDAVAIL3"]) for row in bids["BIDPEROFFER_D"][:288:287]
    ] == [
        ("1", "2025/01/02 04:05:00", "300"),
        ("288", "2025/01/03 04:00:00", "300"),
    ]


def test_a_constraint_that_gives_away_a_target_waits_too(public):
    run = DispatchRun.objects.get()
    own = GenericConstraint("OWN", Sense.AT_MOST, 245, 1e6, (Term("COAL", 1),))
    shared = GenericConstraint("SHARED", Sense.AT_MOST, 900, 1e6, (Term("COAL", 1), Term("GAS", 1)))
    line = GenericConstraint("LINE", Sense.AT_MOST, 99, 1e6, interconnector_terms=(Term("LINE", 1),))
    case = replace(runs.input_of(run), constraints=(own, shared, line))
    RunRecord.objects.update(packed_input=pack(case), packed_result=pack(solve(case)))
    assert column(newest(public, "DispatchIS_Reports")["CONSTRAINT"], "CONSTRAINTID", "LHS") == {
        "LINE": "95",
        "SHARED": "",
    }
    close_day()
    assert column(newest(public, "Next_Day_Dispatch")["CONSTRAINT"], "CONSTRAINTID", "LHS")["OWN"] == "245"


def test_a_revised_price_is_a_new_file_and_archives_take_it_in(public):
    close_day()
    edition = Publication.objects.get(name=DAILY.rpartition("/")[2]).pk
    before = fetch(public, DAILY)
    revise(90, DAY_END)
    revise(80, DAY_END)
    versions = [tables(fetch(public, link))["PRICE"][1]["RRP"] for link in current(public, "DispatchIS_Reports")[:3]]
    assert versions == ["100", "90", "80"]
    (held,) = members(fetch(public, DAILY)).values()
    assert tables(held)["PRICE"][1]["RRP"] == "80"
    assert tables(fetch(public, monthly("DISPATCHPRICE")))["PRICE"][1]["RRP"] == "80"
    assert fetch(public, PRICE_AND_DEMAND).splitlines()[:2] == [
        b"REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE",
        b"SOUTH,2025/01/02 10:05:00,150,80,TRADE",
    ]
    assert fetch(public, f"{DAILY}?edition={edition}") == before


def test_no_file_changes_when_it_is_made_again_later(public, settings):
    close_day()
    files = list(Publication.objects.all())
    before = [fetch(public, file.url) for file in files]
    revise(90, DAY_END)
    submit(energy_bid("COAL", {20: 100, 40: 300}, day=DAY_END.date(), reason="Later"), at=DAY_END)
    close_day(at("04:00", date(2025, 1, 4)))
    shutil.rmtree(settings.DATA_DIR / "published")
    cache.clear()  # the count of requests
    assert [fetch(public, f"{file.url}?edition={file.pk}") for file in files] == before
    assert not alerts.open_alerts().filter(key="published-file-changed").exists()


def test_the_operator_hears_if_a_file_does_change(public, settings):
    (address,) = current(public, "DispatchIS_Reports")
    fetch(public, address)
    DispatchRun.objects.update(software_version="altered")
    shutil.rmtree(settings.DATA_DIR / "published")
    fetch(public, address)
    assert alerts.open_alerts().filter(key="published-file-changed").exists()


def test_a_month_ends_at_midnight_but_its_bids_run_on(public):
    close_day()
    dispatch(at("00:00", date(2025, 2, 1)))
    close_day(at("04:00", date(2025, 2, 1)))

    def times(address):
        (rows,) = tables(fetch(public, address)).values()
        return sorted({row["SETTLEMENTDATE"][5:16] for row in rows})

    for table in ("DISPATCHPRICE", "DISPATCHLOAD"):
        assert times(monthly(table)) == ["01/02 10:05", "01/03 04:00", "02/01 00:00"]
        assert times(monthly(table).replace("2025_01", "2025_02").replace("202501", "202502")) == ["02/01 04:00"]
    assert times(monthly("BIDDAYOFFER_D")) == ["01/02 00:00", "01/31 00:00"]
    assert [link[-12:-4] for link in links(public, "/Reports/ARCHIVE/Dispatch_SCADA/")] == [
        "20250102",
        "20250103",
        "20250131",
    ]


def test_forecasts_hold_no_unit_and_last_as_long_as_their_runs(public):
    predispatch.run_five_minute(NOW)
    predispatch.run_half_hourly(NOW)
    publish(NOW)
    (address,) = current(public, "P5_Reports")
    assert address.endswith("PUBLIC_P5MIN_202501021010_20250102100000.zip")
    for folder, table in {"P5_Reports": "REGIONSOLUTION", "PredispatchIS_Reports": "REGION_PRICES"}.items():
        report = newest(public, folder)
        assert column(report[table][:2], "REGIONID", "RRP") == {"NORTH": "20", "SOUTH": "100"}
        assert "COAL" not in str(report)
    PredispatchRun.objects.filter(resolution=5).delete()
    assert (current(public, "P5_Reports"), public.get(address).status_code) == ([], 404)


@pytest.mark.parametrize(
    ("term", "folder", "table"),
    [
        (Horizon.SHORT, "Short_Term_PASA_Reports", "REGIONSOLUTION"),
        (Horizon.MEDIUM, "Medium_Term_PASA_Reports", "REGIONAVAILABILITY"),
    ],
)
def test_an_assessment_has_no_file_until_it_is_published(public, term, folder, table):
    ReviewedTerm.objects.create(term=term)
    pasa.run_due(term, NOW)
    publish(NOW)
    assert current(public, folder) == []
    pasa.publish(Assessment.objects.get(), at=NOW, by=None)
    publish(NOW)
    report = newest(public, folder)
    assert column(report[table], "REGIONID", "DEMAND50")["NORTH"] == str(
        Assessment.objects.get().result.regions["NORTH"]["demand_poe50_mw"][-1]
    )
    assert "COAL" not in str(report)


def test_a_notice_is_plain_text(public):
    notice = notices.issue("general", "Hello", "<script>alert(1)</script>", at=NOW, by=None)
    publish(NOW)
    address = f"/Reports/CURRENT/Market_Notice/NEMITWEB1_MKTNOTICE_20250102.R{notice.pk}"
    assert current(public, "Market_Notice") == [address]
    assert public.get(address)["Content-Type"] == "text/plain; charset=utf-8"
    assert b"<script>alert(1)</script>\r\n" in fetch(public, address)


def test_addresses_match_in_any_case(public):
    close_day()
    for address in (DAILY, monthly("STATION"), PRICE_AND_DEMAND):
        assert fetch(public, address.lower()) == fetch(public, address.upper()) == fetch(public, address)
    assert links(public, "/REPORTS") == ["/Reports/ARCHIVE/", "/Reports/CURRENT/"]
    assert len(links(public, "/reports/Current/")) == 11
    folder = "/data_archive/"
    for _ in range(6):
        (folder,) = links(public, folder)
    assert (folder, len(links(public, folder))) == (MONTH, 21)


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("/Reports/CURRENT/Nothing/", 404),
        ("/Reports/CURRENT/Dispatch", 404),
        ("/Reports/%00", 404),
        ("/Reports/CURRENT/Dispatch_SCADA/PUBLIC_DISPATCHIS_202501021005_2501021000000000.zip", 404),
        ("/Reports/CURRENT/?edition=x", 422),
        ("/Reports/CURRENT/?edition=" + "9" * 30, 422),
    ],
)
def test_a_wrong_address_is_refused(public, address, status):
    assert public.get(address).status_code == status


def test_a_client_that_has_a_file_is_not_sent_it_again(public):
    (address,) = current(public, "Dispatch_SCADA")
    first = public.get(address)
    assert f" {len(b''.join(first.streaming_content))} <A" in public.get("/Reports/CURRENT/Dispatch_SCADA/").text
    assert public.get(address, headers={"If-None-Match": first["ETag"]}).status_code == 304


def test_the_disk_the_directory_and_the_rate_are_bounded(public, settings, monkeypatch):
    monkeypatch.setattr(store, "MOST_BYTES", 1000)
    monkeypatch.setattr(folders, "LISTED_CURRENT", 1)
    monkeypatch.setattr(views, "LARGE_FILES_PER_MINUTE", 2)
    (older,) = current(public, "Dispatch_SCADA")
    close_day()
    assert older not in current(public, "Dispatch_SCADA")
    for address in (older, DAILY, monthly("BIDPEROFFER_D")):
        assert members(fetch(public, address))
        assert sum(path.stat().st_size for path in (settings.DATA_DIR / "published").iterdir()) <= 1000
    assert public.get(monthly("DISPATCHLOAD")).status_code == 429


def test_a_backlog_is_taken_in_turns_and_idling_is_one_query(public, monkeypatch, django_assert_num_queries):
    monkeypatch.setattr(publishing, "BATCH", 2)
    for end in (at("10:10"), at("10:15"), at("10:20"), DAY_END):
        running.record_missed(end, at=end)
    assert jobs.run_due(DAY_END)
    assert len(current(public, "Dispatch_SCADA")) == 3
    publish(DAY_END)
    assert len(members(fetch(public, DAILY))) == 4
    assert newest(public, "Dispatch_SCADA") == {"UNIT_SCADA": []}
    monkeypatch.setattr(jobs.timetable, "watch", lambda at: None)  # it comes round by the wall clock
    with django_assert_num_queries(1):
        assert not jobs.run_due(DAY_END)
