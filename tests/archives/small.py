"""A small archive that can be worked by hand: two regions, a lossless link, and an hour from 04:00 on 2 January.

NSW1 has 300 MW of demand, COAL (400 MW at $40), and 60 MW of wind between WIND1 (100 MW), WIND2 (50) and IDLE, which
bids none. TAS1 has 100 MW of demand, HYDRO (200 MW at $90) and a battery. The link carries 50 MW.
"""

import json
from datetime import datetime, timedelta
from io import StringIO

from django.core.management import call_command

from apps.core.market_time import MARKET_TZ

START = datetime(2025, 1, 2, 4, tzinfo=MARKET_TZ)
DAY, SINCE, EVER = "2025/01/02 00:00:00", "2024/07/01 00:00:00", "2999/12/31 00:00:00"
ENDS = [f"{START + timedelta(minutes=5 * period):%Y/%m/%d %H:%M:%S}" for period in range(1, 13)]
BANDS = range(1, 11)
# type, region, schedule, fuel, capacity, availability, price
UNITS = {
    "COAL": ("GENERATOR", "NSW1", "SCHEDULED", "Black coal", 400, 400, 40),
    "WIND1": ("GENERATOR", "NSW1", "SEMI-SCHEDULED", "Wind", 100, 100, -50),
    "WIND2": ("GENERATOR", "NSW1", "SEMI-SCHEDULED", "Wind", 50, 50, -50),
    "IDLE": ("GENERATOR", "NSW1", "SEMI-SCHEDULED", "Wind", 80, 0, -50),
    "HYDRO": ("GENERATOR", "TAS1", "SCHEDULED", "Hydro", 200, 200, 90),
    "BATT": ("BIDIRECTIONAL", "TAS1", "SCHEDULED", "Battery Storage", 12, 12, 10),
    "RESPOND": ("LOAD", "NSW1", "SCHEDULED", "", 5, 5, 900),
}


def report(table, columns, rows):
    kind, _, subtype = table.partition(".")
    lines = ["C,NEMP.WORLD,TEST,AEMO,PUBLIC", f"I,{kind},{subtype},1,{','.join(columns.split())}"]
    lines += [f"D,{kind},{subtype},1,{','.join(map(str, row))}" for row in rows]
    return "\r\n".join([*lines, f'C,"END OF REPORT",{len(lines) + 1}', ""])


def _registration():
    summaries = [
        (
            duid,
            SINCE,
            EVER,
            kind,
            f"P{duid}",
            region,
            f"{region}CO",
            schedule,
            *((0.9, 0.8) if duid == "BATT" else (1, "")),
        )
        for duid, (kind, region, schedule, *_) in UNITS.items()
    ]
    details = [
        (duid, SINCE, 1, unit[4], 50, *((12, 5) if duid == "BATT" else ("", ""))) for duid, unit in UNITS.items()
    ]
    return {
        "summary": report(
            "PARTICIPANT_REGISTRATION.DUDETAILSUMMARY",
            "DUID START_DATE END_DATE DISPATCHTYPE CONNECTIONPOINTID REGIONID PARTICIPANTID SCHEDULE_TYPE "
            "TRANSMISSIONLOSSFACTOR SECONDARY_TLF",
            summaries,
        ),
        "detail": report(
            "PARTICIPANT_REGISTRATION.DUDETAIL",
            "DUID EFFECTIVEDATE VERSIONNO MAXCAPACITY MAXRATEOFCHANGEUP MINCAPACITY MAXSTORAGECAPACITY",
            details,
        ),
        "gensets": report(
            "PARTICIPANT_REGISTRATION.GENUNITS",
            "GENSETID CO2E_ENERGY_SOURCE CO2E_EMISSIONS_FACTOR",
            [(duid, unit[3], 0.9 if duid == "COAL" else 0) for duid, unit in UNITS.items()],
        ),
    }


def _network():
    return {
        "lines": report(
            "MARKET_CONFIG.INTERCONNECTOR", "INTERCONNECTORID REGIONFROM REGIONTO", [("L", "TAS1", "NSW1")]
        ),
        "limits": report(
            "MARKET_CONFIG.INTERCONNECTORCONSTRAINT",
            "INTERCONNECTORID EFFECTIVEDATE VERSIONNO IMPORTLIMIT EXPORTLIMIT ICTYPE",
            [("L", SINCE, 1, 50, 50, "MNSP")],
        ),
        "links": report(
            "PARTICIPANT_REGISTRATION.MNSP_INTERCONNECTOR",
            "LINKID EFFECTIVEDATE VERSIONNO INTERCONNECTORID FROMREGION TOREGION MAXCAPACITY",
            [("NORTH", SINCE, 1, "L", "TAS1", "NSW1", 50), ("SOUTH", SINCE, 1, "L", "NSW1", "TAS1", 50)],
        ),
    }


def _bids():
    key = "SETTLEMENTDATE DUID BIDTYPE DIRECTION"
    bands = " ".join(f"BANDAVAIL{band}" for band in BANDS)
    prices = [(DAY, duid, "ENERGY", "GEN", *(unit[6] + band - 1 for band in BANDS)) for duid, unit in UNITS.items()]
    periods = [
        (DAY, duid, "ENERGY", "GEN", end, unit[5], 0, 20, 20, unit[4], *[0] * 9)
        for end in ENDS
        for duid, unit in UNITS.items()
    ]
    return {
        "bid_days": report("BID.BIDDAYOFFER_D", f"{key} {' '.join(f'PRICEBAND{band}' for band in BANDS)}", prices),
        "bid_periods": report(
            "BID.BIDPEROFFER_D",
            f"{key} INTERVAL_DATETIME MAXAVAIL FIXEDLOAD ROCUP ROCDOWN {bands}",
            periods,
        ),
    }


def _intervals():
    regions = [(end, *row) for end in ENDS for row in (("NSW1", 0, 300, 60), ("TAS1", 0, 100, 0))]
    prices = [(ENDS[0], "NSW1", 0, 50), (ENDS[0], "NSW1", 1, 999), (ENDS[1], "NSW1", 0, 36), (ENDS[2], "NSW1", 0, 41)]
    return {
        "demand": report(
            "DISPATCH.REGIONSUM", "SETTLEMENTDATE REGIONID INTERVENTION TOTALDEMAND SS_WIND_AVAILABILITY", regions
        ),
        "prices": report("DISPATCH.PRICE", "SETTLEMENTDATE REGIONID INTERVENTION RRP", prices),
    }


FILES = _registration() | _network() | _bids() | _intervals()


def write(folder, files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text, newline="")
    return folder


def command(*arguments):
    output = StringIO()
    call_command(*map(str, arguments), "--json", stdout=output, stderr=StringIO())
    return json.loads(output.getvalue())


def load(tmp_path, **changed):
    return command("import_mms", write(tmp_path / "archive", FILES | changed))
