"""Each parser that we wrote, as a function of bytes, with valid inputs for it."""

import io
from contextlib import closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from apps.bidding.rules.formats import files as bid_files
from apps.bidding.rules.formats.vocabulary import KnownUnit
from apps.core import files, spreadsheets
from apps.core.errors import Refused
from apps.core.json_files import read_json
from apps.core.products import UnitKind
from apps.core.reports import sources_in
from apps.core.tables import read_table
from apps.dispatch.nemde import case
from apps.dispatch.rules.equations.errors import Mistake, NoValue
from apps.dispatch.rules.equations.evaluation import evaluate
from apps.dispatch.rules.equations.parsing import parse
from apps.forecasting.rules import uploads as forecasts
from apps.metering.rules.reading.files import MeterFile
from apps.network.rules import uploads as network
from apps.operations.archives import readers
from apps.operations.archives.spool import Spool
from apps.pasa.rules.reliability import offer_files
from apps.sandbox.rules.scenarios import scripts
from apps.settlements.payments.services.bank_files import LIMITS as BANK_LIMITS
from apps.settlements.rules.payments import bank_files
from tests.archives.small import FILES as REPORTS
from tests.bidding.samples import every_kind
from tests.constraints.test_equations import SNAPSHOT
from tests.markets import NOW, TODAY
from tests.metering import files as meters
from tests.nemde.cases import PLAIN, zipped

UNITS = {
    "GAS": KnownUnit("GAS", UnitKind.GENERATOR),
    "PUMP": KnownUnit("PUMP", UnitKind.LOAD),
    "HPR1": KnownUnit("HPR1", UnitKind.BIDIRECTIONAL),
    "TOSOUTH": KnownUnit("TOSOUTH", UnitKind.LINK, "LINE", exports=True),
    "TONORTH": KnownUnit("TONORTH", UnitKind.LINK, "LINE"),
}
NEM12 = meters.content(
    meters.channel(minutes=30), meters.day(1.5, 48, flag="V"), "400,1,20,A,,", "400,21,48,S14,1,Note", "500,O,S1,,"
)
NEM13 = meters.content(meters.read(9), meters.read(4, "20250104", "20250109")).replace(b"NEM12", b"NEM13")
BANK = (
    b"Date,Amount,Debit,Reference,Participant,Transaction id\n2025-01-02,2255.00,,STMT-2,BETA,T1\n2 Jan 2025,,5,Fee,,\n"
)
TABLE = b'Title\n\nName;When;MW\nA;31/01/2025 16:30;"1.234,5"\nB;45659,5;(7)\nC;2025-01-02T10:05+10:00;$8\n'
OFFERS = b"duid,from,to,availability,energy_limit,forced_outage_percent\nGAS,2025-02-02,2025-02-08,150,9000,5\n"
CAPACITIES = ",".join(f'"Capacity{day}":100' for day in range(1, 8))
OFFERS_JSON = [
    b'{"entries":[{"duid":"GAS","first_date":"2025-02-02","last_date":"2025-02-08","availability_mw":150}]}',
    f'{{"data":[{{"UnitId":"GAS","EffectiveDate":"2025-02-02","Energy":9000,{CAPACITIES}}}]}}'.encode(),
]
FORECASTS = b"region,interval_end,poe50_mw\nNORTH,2025-01-02 10:30,150\nNORTH,2025-01-02 11:00,160\n"
LOSSES = b"connection_point,interval_end,dlf,energy_mwh,flow_mw,loss_factor\n" + b"".join(
    b"CP-GAS,2025-01-02 10:%d0,0.98,10,%d0,1.0%d\n" % (row, row, row) for row in range(1, 5)
)
EQUATIONS = [
    b'0.8 * unit("A") - 2 * (flow("V-SA") - unit(A) / 4) + region(SA1, raise6sec) >= min(650, point(RATING, 3)) - 2^3',
    b"unit(A) <= if(demand(SA1) > 1000 and initial_output(A) != 0, sqrt(abs(-4)), 2) + largest_unit() / 2 ^ 2",
]


def workbook(text, separator=","):
    return spreadsheets.write_workbook("Sheet", [line.split(separator) for line in text.decode().splitlines()])


def bids(form):
    return bid_files.write("bids", form, every_kind(), UNITS).content


def read_bids(content):
    lodgement = bid_files.read("upload", io.BytesIO(content), UNITS, NOW)
    if lodgement.faults:
        raise Refused(" ".join(fault.detail for fault in lodgement.faults))


def read_cases(content, rhs="published"):
    return [case.read_case(file, rhs=rhs) for file in files.read_stream("upload", io.BytesIO(content), case.LIMITS)]


def read_archive(content):
    with TemporaryDirectory() as folder, closing(Spool()) as spool:
        (path := Path(folder, "upload.csv")).write_bytes(content)
        for source in sources_in(path, "upload.csv"):
            readers.read(source, spool, None, lambda share: None)
        return list(spool.records())


def read_meters(content):
    file = MeterFile("upload", io.BytesIO(content))
    return sum(1 for _ in file), file.totals()


def read_equation(content):
    try:
        return evaluate(parse(content.decode(errors="replace")).rhs, SNAPSHOT)
    except (Mistake, NoValue) as fault:
        raise Refused(str(fault)) from fault


def read_any_table(content):
    (file,) = files.read_stream("upload", io.BytesIO(content), bid_files.LIMITS)
    return [(row.text("name"), row.instant("when"), row.number("mw")) for row in read_table(file, ["name", "mw"])]


def read_bank_file(content):
    (file,) = files.read_stream("upload", io.BytesIO(content), BANK_LIMITS)
    return [bank_files.payers(row, ["BETA"], {2: "BETA"}) for row in bank_files.read_rows(file)]


def read_scenario(content):
    return scripts.read(content.decode(errors="replace"))


def read_offers(content):
    return offer_files.read_file("upload", io.BytesIO(content), TODAY)


def read_forecasts(content):
    table = forecasts.table_of(forecasts.Content.DEMAND_FORECASTS, "upload", io.BytesIO(content))
    return forecasts.series_in(table, "region", "poe50_mw", ["NORTH"])


def read_losses(content):
    network.read_factors("upload", io.BytesIO(content))
    network.read_averages("upload", io.BytesIO(content))
    network.read_observations("upload", io.BytesIO(content), ["NORTH"])


def scenarios():
    return [path.read_bytes() for path in sorted(Path(scripts.__file__).parents[2].glob("data/scenarios/*.toml"))]


def reports():
    return [text.encode() for text in REPORTS.values()]


def zipped_reports():
    inner = zipped({"prices.csv": REPORTS["prices"]})
    return [inner, zipped({"day.zip": inner, "lines.csv": REPORTS["lines"]})]


# The parser, and a function that makes its samples.
PARSERS = {
    "case": (read_cases, lambda: [PLAIN.encode(), zipped({"case.xml": PLAIN})]),
    "case with computed limits": (partial(read_cases, rhs="computed"), lambda: [PLAIN.encode()]),
    "bids in JSON": (read_bids, lambda: [bids("json"), bids("zip")]),
    "bids in CSV": (read_bids, lambda: [bids("csv")]),
    "bids in a workbook": (read_bids, lambda: [bids("xlsx")]),
    "MMS reports": (read_archive, reports),
    "MMS zips": (read_archive, zipped_reports),
    "NEM12": (read_meters, lambda: [NEM12, zipped({"meters.csv": NEM12})]),
    "NEM13": (read_meters, lambda: [NEM13]),
    "formulas": (read_equation, lambda: EQUATIONS),
    "tables": (read_any_table, lambda: [TABLE, TABLE.decode().encode("utf-16")]),
    "scenarios": (read_scenario, scenarios),
    "bank files": (read_bank_file, lambda: [BANK, BANK, zipped({"bank.csv": BANK}), workbook(BANK)]),
    "medium-term offers": (read_offers, lambda: [OFFERS, *OFFERS_JSON]),
    "forecasts": (read_forecasts, lambda: [FORECASTS]),
    "loss factors": (read_losses, lambda: [LOSSES]),
    "JSON": (partial(read_json, name="upload"), lambda: OFFERS_JSON),
}
