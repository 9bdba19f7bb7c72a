import io
from datetime import date, datetime
from decimal import Decimal

import pytest

from apps.core import files, spreadsheets
from apps.core.files import FileRefused, Limits
from apps.core.tables import DateOrder, read_table
from tests.markets import at

CLEAN = "name,price,from\nCafé,-1234.5,2025-01-31 16:30\n"
EXPECTED = [("Café", Decimal("-1234.5"), at("16:30", date(2025, 1, 31)))]


def read(content, limits=Limits(100_000, 100_000, 1), **options):  # noqa: B008
    (file,) = files.read_stream("mine", io.BytesIO(content.encode() if isinstance(content, str) else content), limits)
    table = read_table(file, ["name", "price", "from"], aliases={"Price ($)": "price", "start": "from"}, **options)
    return [(row.text("name"), row.number("price"), row.instant("from")) for row in table]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_any_common_encoding_reads_the_same(encoding):
    assert read(CLEAN.encode(encoding)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "NAME;Price ($);Start\r\nCafé;-1.234,5;31.01.2025 16:30\r\n",
        "sep=;\nname;price;from\nCafé;-1234.5;2025/01/31 16:30:00\n",
        'My prices\n\nfrom\t name \tprice\n1/31/2025 4:30 PM\tCafé\t"($1,234.50)"\n\t\t\n',
        "name,price,from\rname,price,from\rCafé, \N{MINUS SIGN}1 234.5,31-Jan-25 16:30\r",
        "name,price,from\nCafé,-1.2345E3,45688.6875\n",
        "name,price,from\nCafé,-1234.5,2025-01-31T06:30Z\n",
    ],
)
def test_a_table_as_people_save_it_reads_like_a_clean_one(text):
    assert read(text) == EXPECTED


def test_a_workbook_reads_like_a_csv_and_its_text_is_never_a_formula():
    start = datetime(2025, 1, 31, 16, 30)  # noqa: DTZ001
    rows = [["A title"], [], ["Name", "Price", "From"], ["Café", -1234.5, start], ["=1+1", 2, start]]
    first, second = read(spreadsheets.write_workbook("Prices", rows))
    assert ([first], second[0]) == (EXPECTED, "=1+1")


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unread():
    workbook = spreadsheets.write_workbook("Big", [["x" * 1000]] * 3000)
    with pytest.raises(FileRefused, match="unpacks to more than"):
        read(workbook)


def test_a_doubtful_date_follows_the_rest_of_the_file_or_the_users_word():
    doubtful = "name,price,from\nA,1,3/02/2025\n"
    assert read(doubtful + "B,1,2/14/2025\n")[0][2].month == 3
    assert read(doubtful, date_order=DateOrder.DAY_FIRST)[0][2].month == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,price,from\nA,1,3/02/2025\n", "line 2, from: .* day first or month first"),
        ("name;price;from\nA;1,234;2025-01-31\n", "line 2, price: .* thousands or a decimal"),
        ("name,price,from\n\nA,NaN,2025-01-31\n", "line 3, price: .* not a number"),
        ('name,price,from\nA,"1,2,3",2025-01-31\n', "not a number"),
        ("name,price,from\nA,1,January\n", "not a date"),
        ("name,price,from\nA,1\n", "from: is blank"),
        ("name,cost,from\n", "no header line has the columns price"),
        ("name,price,from,start\n", 'two columns are called "from"'),
        ("", "no header line"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", "save it as CSV or .xlsx"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_place(text, cause):
    with pytest.raises(FileRefused, match=cause):
        read(text)
