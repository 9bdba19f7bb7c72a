"""Drives the market of `tests.markets`, and reads its files as a client would."""

import csv
import io
import re
from datetime import timedelta
from zipfile import ZipFile

from apps.bulletin.reports import jobs
from apps.core.market_time import INTERVAL
from apps.dispatch.services import running
from apps.forecasting.models import ForecastKind
from tests.markets import TODAY, at, forecast

DAY_END = at("04:00", TODAY + timedelta(days=1))
MONTH = "/Data_Archive/Wholesale_Electricity/MMSDM/2025/MMSDM_2025_01/MMSDM_Historical_Data_SQLLoader/DATA/"


def publish(when):
    while jobs.run_due(when):
        pass


def dispatch(end):
    for region in ("NORTH", "SOUTH"):
        forecast(ForecastKind.DEMAND, region, 150, first=end, intervals=1)
    running.dispatch_interval(end, at=end - INTERVAL)
    publish(end - INTERVAL)


def close_day(end=DAY_END):
    dispatch(end)
    publish(end)


def monthly(table):
    return f"{MONTH}PUBLIC_ARCHIVE%23{table}%23FILE01%23202501010000.zip"


def links(client, folder):
    return re.findall(r'<A HREF="([^"]+)">', client.get(folder).text)[1:]


def current(client, folder):
    return links(client, f"/Reports/CURRENT/{folder}/")


def fetch(client, address):
    response = client.get(address)
    assert response.status_code == 200, address
    return b"".join(response.streaming_content)


def members(content):
    archive = ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def lines(content):
    (text,) = members(content).values()
    return list(csv.reader(io.StringIO(text.decode())))


def tables(content):
    """Rows by subtype."""
    found, columns = {}, []
    for line in lines(content):
        if line[0] == "I":
            found[line[2]], columns = [], line[4:]
        elif line[0] == "D":
            found[line[2]].append(dict(zip(columns, line[4:], strict=True)))
    return found


def column(rows, key, name):
    return {row[key]: row[name] for row in rows}
