"""What is published in which folder, under what name, and how soon (NER 3.13.4, 3.13.8)."""

from datetime import date, datetime, time, timedelta
from enum import StrEnum
from typing import NamedTuple

from apps.core.market_time import INTERVAL, MARKET_TZ, in_market_time

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
CURRENT, ARCHIVE = "/Reports/CURRENT/", "/Reports/ARCHIVE/"
MONTHS = "/Data_Archive/Wholesale_Electricity/MMSDM/"
PRICE_AND_DEMAND = "/aemo/data/nem/priceanddemand/"
NEW_MONTHLY_NAMES_FROM = date(2024, 8, 1)
ARCHIVES_WITHIN = 2 * HOUR  # of the end of the trading day


class Kind(StrEnum):
    """A report, by the word in its files' names."""

    DISPATCH = "DISPATCHIS"
    SCADA = "DISPATCHSCADA"
    TRADING = "TRADINGIS"
    RESIDUES = "DISPATCH_IRSR"
    FIVE_MINUTE = "P5MIN"
    PREDISPATCH = "PREDISPATCHIS"
    SHORT_TERM = "STPASA"
    MEDIUM_TERM = "MTPASA"
    UNITS = "NEXT_DAY_DISPATCH"
    BIDS = "BIDMOVE_COMPLETE"
    NOTICE = "MKTNOTICE"
    MONTHLY = "MMSDM"
    PRICE_AND_DEMAND = "PRICE_AND_DEMAND"


class Report(NamedTuple):
    """A file is due `within` that long of its occasion: its interval's start, its run, or the end of its day."""

    folder: str
    title: str
    clause: str
    when: str
    every: timedelta | None
    within: timedelta


EACH_INTERVAL = ("Every 5 minutes", INTERVAL)
REPORTS = {
    Kind.DISPATCH: Report(
        "DispatchIS_Reports",
        "Prices, demand, flows and constraints",
        "3.13.4(l), (n1), (u), (x)",
        *EACH_INTERVAL,
        INTERVAL,
    ),
    Kind.SCADA: Report("Dispatch_SCADA", "Measured output of each unit", "3.13.4(r)", *EACH_INTERVAL, INTERVAL),
    Kind.TRADING: Report("TradingIS_Reports", "Spot prices and flows", "3.13.4(m)", *EACH_INTERVAL, 2 * INTERVAL),
    Kind.RESIDUES: Report("Dispatch_IRSR", "Residues between regions", "3.6.5", *EACH_INTERVAL, INTERVAL),
    Kind.FIVE_MINUTE: Report("P5_Reports", "Five-minute pre-dispatch", "3.13.4(g)", *EACH_INTERVAL, INTERVAL),
    Kind.PREDISPATCH: Report(
        "PredispatchIS_Reports",
        "30-minute pre-dispatch",
        "3.13.4(e) to (g), (i)",
        "Every 30 minutes",
        HOUR / 2,
        HOUR / 4,
    ),
    Kind.SHORT_TERM: Report(
        "Short_Term_PASA_Reports", "Short term PASA", "3.13.4(c), (d)", "Every hour", HOUR, HOUR / 2
    ),
    Kind.MEDIUM_TERM: Report(
        "Medium_Term_PASA_Reports", "Medium term PASA", "3.13.4(a), (b)", "Every week", 7 * DAY, DAY
    ),
    Kind.UNITS: Report(
        "Next_Day_Dispatch",
        "Yesterday's unit targets and constraints",
        "3.13.4(n), (p)(5), (p)(7), (q)",
        "Daily, by 04:10",
        DAY,
        2 * INTERVAL,
    ),
    Kind.BIDS: Report("Bidmove_Complete", "Yesterday's final bids", "3.13.4(p)", "Daily, by 05:00", DAY, HOUR),
    Kind.NOTICE: Report("Market_Notice", "Market notices", "3.13.1", "As issued", None, INTERVAL),
}
PRICED = (Kind.DISPATCH, Kind.TRADING, Kind.RESIDUES)
PER_INTERVAL = (*PRICED, Kind.SCADA)


def midnight(day: date) -> datetime:
    return datetime.combine(day, time(), MARKET_TZ)


def calendar_day(end: datetime) -> date:
    """The day whose archive holds something. What ends at midnight is the last of the day before."""
    return in_market_time(end - timedelta(microseconds=1)).date()


def next_month(month: date) -> date:
    return (month + 31 * DAY).replace(day=1)


def serial(at: datetime, number: int = 0) -> str:
    """Sixteen digits that rise with time. `number` tells apart those of one second."""
    return f"{in_market_time(at):%y%m%d%H%M%S}{number % 10_000:04}"


def timed_name(kind: Kind, at: datetime, suffix: str) -> str:
    return f"PUBLIC_{kind}_{in_market_time(at):%Y%m%d%H%M}_{suffix}.zip"


def daily_name(kind: Kind, day: date, suffix: str) -> str:
    return f"PUBLIC_{kind}_{day:%Y%m%d}_{suffix}.zip"


def notice_name(number: int, issued_at: datetime) -> str:
    return f"NEMITWEB1_MKTNOTICE_{in_market_time(issued_at):%Y%m%d}.R{number}"


def archive_name(kind: Kind, day: date) -> str:
    return f"PUBLIC_{kind}_{day:%Y%m%d}.zip"


def monthly_name(table: str, month: date) -> str:
    if month < NEW_MONTHLY_NAMES_FROM:
        return f"PUBLIC_DVD_{table}_{month:%Y%m}010000.zip"
    return f"PUBLIC_ARCHIVE#{table}#FILE01#{month:%Y%m}010000.zip"


def price_and_demand_name(region: str, month: date) -> str:
    return f"PRICE_AND_DEMAND_{month:%Y%m}_{region.upper()}.csv"


def spelled(name: str) -> str:
    """A file's name as it was published, from that name in any letter case."""
    name = name.upper()
    return name[:-4] + name[-4:].lower() if name.endswith((".ZIP", ".CSV")) else name


def month_folder(month: date) -> str:
    return f"{MONTHS}{month:%Y}/MMSDM_{month:%Y_%m}/MMSDM_Historical_Data_SQLLoader/DATA/"


def folder_of(kind: Kind, is_archive: bool, subject_at: datetime) -> str:
    if kind == Kind.MONTHLY:
        return month_folder(in_market_time(subject_at).date())
    if kind == Kind.PRICE_AND_DEMAND:
        return PRICE_AND_DEMAND
    return f"{ARCHIVE if is_archive else CURRENT}{REPORTS[kind].folder}/"
