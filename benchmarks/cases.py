"""Lays out the real case, or a variant of it, as the files that both programs read."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from lxml import etree

from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.nemde.case import case_files, read_case

CASE_ZIP = "nemde/NEMSPDOutputs_2019011009700.zip"
MMS_TABLES = "nemde/mms-2019-01-10-1205.sqlite"
VARIANTS = "nemde/stressed-variants.json"
CASE_NAME = "NEMSPDOutputs_2019011009700.loaded"
INTERVAL = "2019/01/10 12:05:00"


class PreparedCase(NamedTuple):
    """The case file, with `mms.sqlite` beside it, and the energy prices that it should give."""

    path: Path
    prices: dict[str, float]


def read_input(path: Path) -> DispatchInput:
    (file,) = case_files(path)
    return read_case(file).input


def prepare(data: Path, folder: Path, variant_name: str | None = None) -> PreparedCase:
    """A variant's extra demand goes into the case file for nemweb, and into the MMS tables for nempy."""
    folder.mkdir()
    with ZipFile(data / CASE_ZIP) as archive:
        content = archive.read(archive.namelist()[0])
    root = etree.fromstring(content)
    extra_mw: dict[str, float] = {}
    prices = {str(each.get("RegionID")): float(each.attrib["EnergyPrice"]) for each in root.iter("RegionSolution")}
    if variant_name:
        (variant,) = (each for each in json.loads((data / VARIANTS).read_text()) if each["name"] == variant_name)
        extra_mw, prices = variant["add_to_DF_mw"], variant["raw_energy_prices"]
        for period in root.iter("RegionPeriod"):
            period.set("DF", str(float(period.attrib["DF"]) + extra_mw.get(str(period.get("RegionID")), 0)))
        content = etree.tostring(root)
    (folder / CASE_NAME).write_bytes(content)
    _copy_tables(data / MMS_TABLES, folder / "mms.sqlite", extra_mw)
    return PreparedCase(folder / CASE_NAME, prices)


def _copy_tables(source: Path, target: Path, extra_mw: dict[str, float]) -> None:
    shutil.copyfile(source, target)
    with closing(sqlite3.connect(target)) as database, database:
        # nempy 3 reads this column, which AEMO added after 2019.
        database.execute("ALTER TABLE DUDETAILSUMMARY ADD COLUMN SECONDARY_TLF REAL")
        for region, mw in extra_mw.items():
            database.execute(
                "UPDATE DISPATCHREGIONSUM SET TOTALDEMAND = TOTALDEMAND + ? WHERE REGIONID = ?", (mw, region)
            )
