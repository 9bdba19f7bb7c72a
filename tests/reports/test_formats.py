import csv
import io
import re
from datetime import date, datetime
from decimal import Decimal
from zipfile import ZipFile

import pytest

from apps.bulletin.rules.reports import catalogue, residues, texts
from apps.bulletin.rules.reports.tables import dispatch, forecasts, standing
from apps.bulletin.rules.reports.writing import Table, cell
from apps.core.market_time import MARKET_TZ
from apps.dispatch.engine.inputs import InterconnectorInput, LossCurve
from tests.markets import NOW
from tests.sample_data import sample

LIVE = {
    "nemweb/PUBLIC_DISPATCHIS_202508201810_0000000477155219.CSV": "CASE PRICE REGIONS FLOWS CONSTRAINTS",
    "nemweb/PUBLIC_DISPATCHSCADA_202109021255_0000000348376188.zip": "SCADA",
    "nemweb/PUBLIC_TRADINGIS_202403031335_0000000412683134.zip": "TRADING_FLOWS TRADING_PRICE",
    "mms-samples/PUBLIC_NEXT_DAY_DISPATCH_20260514_0000000517721207.zip": "UNITS CONSTRAINTS",
    "mms-samples/PUBLIC_ARCHIVE#BIDDAYOFFER_D#FILE01#202604010000.zip": "BID_DAYS",
    "mms-samples/PUBLIC_ARCHIVE#BIDPEROFFER_D#FILE01#202604010000.zip": "BID_PERIODS",
}


def sample_lines(name):
    content = sample(name).read_bytes()
    if name.endswith(".zip"):
        archive = ZipFile(io.BytesIO(content))
        content = archive.read(archive.namelist()[0])
    return content.decode().splitlines()


@pytest.mark.parametrize(("name", "ours"), LIVE.items())
def test_a_table_keeps_its_samples_version_and_order(name, ours):
    assert {getattr(dispatch, table).heading.strip() for table in ours.split()} <= set(sample_lines(name))


def test_residues_keep_the_columns_of_the_trading_sample():
    heading = sample_lines("nemweb/PUBLIC_TRADING_IRSR_202403031935_0000000412705721.zip")[1]
    assert dispatch.RESIDUES.heading.strip() == heading.replace("I,TRADING,", "I,DISPATCH,")


def test_the_other_tables_follow_the_data_model():
    model = {",".join(row[:3]): row[3].upper().split() for row in csv.reader(sample_lines("schema/mms-tables.csv"))}
    ours = [each for module in (forecasts, standing) for each in vars(module).values() if isinstance(each, Table)]
    assert len(ours) == 22
    assert [table.title for table in ours if table.columns != model[table.title]] == []


def test_a_directory_line_is_laid_out_as_nemwebs():
    real = "\n".join(sample_lines("nemweb/CURRENT_Bidmove_Complete.html"))
    name = "PUBLIC_BIDMOVE_COMPLETE_20260219_0000000504277195.zip"
    entry = texts.Entry(name, datetime(2026, 2, 20, 4, 59, tzinfo=MARKET_TZ), 8757715)
    ours = texts.directory_page("nemweb.com.au", "/Reports/CURRENT/Bidmove_Complete/", [entry]).replace("\r", "")
    ending = "</pre><hr></body></html>"
    assert real.startswith(ours.removesuffix(ending))
    assert real.endswith(ending)


def test_a_folder_line_is_laid_out_as_nemwebs():
    entry = texts.Entry("Alt_Limits", datetime(2026, 4, 17, 8, tzinfo=MARKET_TZ))
    line = texts.directory_page("", "/Reports/CURRENT/", [entry]).split("<br>")[2]
    assert f"<br>{line}<br>" in "".join(sample_lines("nemweb/CURRENT.html"))


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (None, ""),
        (True, "1"),
        (-0.0, "0"),
        (250.0, "250"),
        (1.5e-7, "0.00000015"),
        (Decimal("-1000.00000"), "-1000"),
        (NOW, '"2025/01/02 10:00:00"'),
        ("BAT/1#A", "BAT/1#A"),
        ('a,"b"\r\nD,c', '"a,""b"" D,c"'),
        (" \t=1+1", '"\'=1+1"'),
        ("@SUM(A1)", '"\'@SUM(A1)"'),
        ("{0}", '"{0}"'),
    ],
)
def test_cells(value, written):
    assert cell(value) == written


def test_a_notice_cannot_forge_its_end_or_a_formula():
    body = f"=1+1\n{texts.RULE}\nEND OF REPORT\nFine"
    lines = [line.rstrip() for line in texts.notice_lines(7, "General", "A\ntitle", body, NOW)]
    assert (lines.count("END OF REPORT"), lines.count(texts.RULE)) == (1, 6)
    assert {"'=1+1", "Fine", "External Reference      :         A title"} <= set(lines)
    real = sample_lines("nemweb/NEMITWEB1_MKTNOTICE_20260929.R145393")[:19]
    assert [re.sub(":.*", "", line) for line in lines[:19]] == [re.sub(":.*", "", line) for line in real]


def test_monthly_names_changed_in_august_2024():
    assert catalogue.monthly_name("DISPATCHLOAD", date(2024, 7, 1)) == "PUBLIC_DVD_DISPATCHLOAD_202407010000.zip"
    assert catalogue.monthly_name("STATION", date(2024, 8, 1)) == "PUBLIC_ARCHIVE#STATION#FILE01#202408010000.zip"


def test_a_residue_is_the_exporters_and_allows_for_losses():
    """B sends 123 MW at $20, and A receives 111 MW at $100: $8,640 an hour."""
    line = InterconnectorInput("L", "A", "B", 0, -200, 200, LossCurve((), (), from_region_share=0.75))
    assert residues.by_exporter(line, -120, 12, {"A": Decimal(100), "B": Decimal(20)}) == {"A": 0, "B": 720}
