"""GAS is directed to 120 MW, where it would have been at 50 and set the price."""

import csv

from apps.bulletin.reports.contents import regions, units
from apps.bulletin.reports.contents.span import Span
from tests.directions.events import directed, dispatch_to
from tests.markets import FIRST_INTERVAL, NOW


def by_run(section, column, **wanted):
    rows = (dict(zip(section.table.columns, cells[4:], strict=True)) for cells in csv.reader(section.lines))
    return {int(row["INTERVENTION"]): float(row[column]) for row in rows if wanted.items() <= row.items()}


def test_the_physical_run_is_marked_and_the_pricing_run_has_rows_of_its_own(market):
    directed(passes=True)
    dispatch_to("10:05")
    span = Span(NOW, FIRST_INTERVAL)
    assert by_run(units.targets(span, {}), "TOTALCLEARED", DUID="GAS") == {1: 120, 0: 50}
    assert by_run(regions.dispatch_flows(span), "MWFLOW") == {1: 30, 0: 100}
    assert by_run(regions.totals(span), "NETINTERCHANGE", REGIONID="NORTH") == {1: 30, 0: 100}
    assert by_run(regions.dispatch_prices(span), "RRP", REGIONID="SOUTH") == {0: 100}
