"""Run in NEMOSIS's own environment: fetches tables from a local server, and writes them as JSON."""

import json
import re
import sys
import tempfile
from pathlib import Path

from nemosis import defaults, dynamic_data_compiler

MONTHLY = ["DISPATCHPRICE", "DISPATCHLOAD", "DISPATCHREGIONSUM", "BIDDAYOFFER_D", "BIDPEROFFER_D"]
HOST = re.compile(r"^https?://[^/]+")


def localised(value, server):
    if isinstance(value, dict):
        value.update({key: localised(each, server) for key, each in value.items()})
    return HOST.sub(server, value) if isinstance(value, str) else value


def fetched(table, start, end):
    with tempfile.TemporaryDirectory() as folder:
        frame = dynamic_data_compiler(start, end, table, folder, fformat="csv")
    return json.loads(frame.to_json(orient="records", date_format="iso", date_unit="s"))


def main(server, start, end, output):
    for name, value in list(vars(defaults).items()):
        if not name.startswith("__"):
            setattr(defaults, name, localised(value, server))
    tables = {table: fetched(table, start, end) for table in [*MONTHLY, "NEXT_DAY_DISPATCHLOAD"]}
    for table in MONTHLY[-2:]:
        defaults.table_types[table] = "BIDDING"  # its reader of Bidmove_Complete, which it no longer uses by default
        tables[f"CURRENT_{table}"] = fetched(table, start, end)
    Path(output).write_text(json.dumps(tables))


if __name__ == "__main__":
    main(*sys.argv[1:])
