import io
import zipfile
from datetime import datetime

import pytest

from apps.core.files import FileRefused
from apps.core.market_time import MARKET_TZ
from apps.core.reports import Report, sources_in
from apps.core.tables import DateOrder

CLEAN = (
    "C,NEMP.WORLD\r\nI,DISPATCH,PRICE,5,AT,RRP\r\n"
    'D,DISPATCH,PRICE,5,"2025/01/02 04:05:00",12.5\r\nC,"END OF REPORT",4\r\n'
)
ROWS = [("DISPATCH.PRICE", datetime(2025, 1, 2, 4, 5, tzinfo=MARKET_TZ), 12.5)]


def zipped(content, name="inner.csv"):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


def read(tmp_path, content, date_order=None):
    path = tmp_path / "file"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    reports = (Report(source, date_order) for source in sources_in(path))
    return [(row.table, row.instant("AT"), row.number("RRP")) for report in reports for row in report]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        CLEAN.lower(),
        CLEAN.replace(",", ";").replace("12.5", "12,5"),
        "Prices\n\n" + CLEAN.replace("\r\n", ",,\n\n"),
        zipped(zipped(CLEAN), "inner.zip"),
    ],
)
def test_a_report_reads_alike_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == ROWS


def test_a_date_that_could_be_either_is_refused_unless_the_file_or_the_user_says(tmp_path):
    either = CLEAN.replace("2025/01/02", "2/01/2025")
    with pytest.raises(FileRefused, match=r"line 3, AT: .* could be day first or month first"):
        read(tmp_path, either)
    assert read(tmp_path, either, DateOrder.DAY_FIRST) == ROWS
    assert read(tmp_path, either.replace("NEMP.WORLD", "20/02/2025")) == ROWS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("D,DISPATCH", "D,TRADING"), "line 3: no I line above it"),
        (CLEAN.replace("AT,RRP", "RRP,RRP"), "line 2, RRP: two columns"),
        (CLEAN.replace("12.5", "nan"), "line 3, RRP"),
        (zipped(CLEAN)[:-30], "damaged"),
        (zipped(zipped(zipped(zipped(CLEAN)))), "nested more than 3 deep"),
        (zipped(b"0" * 21_000_000), "over 250 times its size"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_a_faulty_file_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(FileRefused, match=message):
        read(tmp_path, content)
