"""Reads loss factors and interval data from CSV or Excel."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import IO

from apps.core import files
from apps.core.files import MEGABYTE, FileRefused, Limits
from apps.core.tables import Row, Table, read_table
from apps.network.rules.averaging import Average, Sample, average
from apps.network.rules.factors import MAX_LOSS_FACTOR, MIN_LOSS_FACTOR, Entry
from apps.network.rules.regression import Observations

LIMITS = Limits(file_bytes=10 * MEGABYTE, total_bytes=60 * MEGABYTE, members=1)
POINT = dict.fromkeys(["point", "connection point id", "tni", "tni code"], "connection_point")
FACTORS = {
    **dict.fromkeys(["loss factor", "mlf", "tlf", "generation mlf", "export mlf"], "generation"),
    **dict.fromkeys(["load mlf", "import mlf"], "load"),
    **dict.fromkeys(["dlf", "distribution loss factor"], "distribution"),
}
INTERVALS = {
    **dict.fromkeys(["mlf", "marginal loss factor"], "loss_factor"),
    **dict.fromkeys(["mwh", "energy"], "energy_mwh"),
    **dict.fromkeys(["flow", "mw flow"], "flow_mw"),
    **dict.fromkeys(["interval", "settlement date"], "interval_end"),
}


def read_factors(name: str, stream: IO[bytes]) -> list[Entry]:
    table = _table(name, stream, ["connection_point"], POINT | FACTORS)
    if not table.has("generation") and not table.has("distribution"):
        raise FileRefused(f"{table.name}: there is no column called generation or distribution")
    return [
        Entry(
            row.text("connection_point"),
            generation=row.optional(row.number, "generation"),
            load=row.optional(row.number, "load"),
            distribution=row.optional(row.number, "distribution"),
            place=f"line {row.line}",
        )
        for row in table
    ]


def read_averages(name: str, stream: IO[bytes]) -> list[Average]:
    """Each point's volume-weighted factors, from a row per point and interval."""
    samples = defaultdict(list)
    seen: set[tuple[str, str]] = set()
    for row in _table(name, stream, ["connection_point", "energy_mwh", "loss_factor"], POINT | INTERVALS):
        point = row.text("connection_point").upper()
        _check_once(row, point, seen)
        samples[point].append(Sample(row.number("energy_mwh"), _marginal_factor(row)))
    return [average(point, own) for point, own in samples.items()]


def read_observations(name: str, stream: IO[bytes], regions: Collection[str]) -> Observations:
    """An interconnector's intervals. A column named for a region holds its demand."""
    spellings = ("{} demand", "{} demand mw", "demand {}", "{} mw")
    demands = {spelling.format(region): region for region in regions for spelling in spellings}
    table = _table(name, stream, ["flow_mw", "loss_factor"], INTERVALS | demands)
    seen: set[tuple[str, str]] = set()
    for row in table:
        _check_once(row, "", seen)
    return Observations(
        flow_mw=[float(row.number("flow_mw")) for row in table],
        loss_factor=[float(_marginal_factor(row)) for row in table],
        demand_mw={region: [float(row.number(region)) for row in table] for region in regions if table.has(region)},
    )


def _table(name: str, stream: IO[bytes], required: list[str], aliases: Mapping[str, str]) -> Table:
    file = next(files.read_stream(name, stream, LIMITS), None)
    if file is None:
        raise FileRefused(f"{name}: the zip is empty")
    table = read_table(file, required, aliases=aliases)
    if not len(table):
        raise FileRefused(f"{table.name}: there are no rows under the header")
    return table


def _marginal_factor(row: Row) -> Decimal:
    factor = row.number("loss_factor")
    if not MIN_LOSS_FACTOR <= factor <= MAX_LOSS_FACTOR:
        raise row.refusal("loss_factor", f"a loss factor is {MIN_LOSS_FACTOR} to {MAX_LOSS_FACTOR}, not {factor}")
    return factor


def _check_once(row: Row, subject: str, seen: set[tuple[str, str]]) -> None:
    """An interval that is given twice would count twice."""
    interval = row.raw("interval_end")
    if interval and (subject, interval) in seen:
        raise row.refusal("interval_end", f'"{interval[:40]}" is given twice')
    seen.add((subject, interval))
