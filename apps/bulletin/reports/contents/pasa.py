"""A published assessment of adequacy (NER 3.13.4(a) to (d)), by region and interconnector."""

from collections.abc import Iterator, Mapping

from apps.bulletin.rules.reports.tables import forecasts as tables
from apps.bulletin.rules.reports.writing import Row, Section
from apps.pasa.assessments.models import Assessment
from apps.pasa.rules.adequacy.results import Result
from apps.pasa.rules.adequacy.tables import line_rows, region_rows

SHORT_TERM_COLUMNS = {
    "INTERVAL_DATETIME": "period_end",
    "REGIONID": "region",
    "DEMAND10": "demand_poe10_mw",
    "DEMAND50": "demand_poe50_mw",
    "DEMAND90": "demand_poe90_mw",
    "RESERVEREQ": "two_losses_mw",
    "CAPACITYREQ": "demand_and_reserve_mw",
    "UNCONSTRAINEDCAPACITY": "continuous_mw",
    "CONSTRAINEDCAPACITY": "energy_limited_mw",
    "MAXSPARECAPACITY": "reserve_mw",
    "LORCONDITION": "level",
    "AGGREGATECAPACITYAVAILABLE": "available_mw",
    "AGGREGATESCHEDULEDLOAD": "scheduled_load_mw",
    "AGGREGATEPASAAVAILABILITY": "pasa_available_mw",
    "CALCULATEDLOR1LEVEL": "two_losses_mw",
    "CALCULATEDLOR2LEVEL": "one_loss_mw",
    "LCR": "one_loss_mw",
    "LCR2": "two_losses_mw",
    "TOTALINTERMITTENTGENERATION": "non_scheduled_mw",
    "DEMAND_AND_NONSCHEDGEN": "demand_poe50_with_non_scheduled_mw",
    "UIGF": "intermittent_mw",
}
MEDIUM_TERM_COLUMNS = {
    "DAY": "trading_date",
    "REGIONID": "region",
    "PASAAVAILABILITY_SCHEDULED": "pasa_available_mw",
    "ENERGYUNCONSTRAINEDCAPACITY": "continuous_mw",
    "ENERGYCONSTRAINEDCAPACITY": "energy_limited_mw",
    "NONSCHEDULEDGENERATION": "non_scheduled_mw",
    "DEMAND10": "demand_poe10_mw",
    "DEMAND50": "demand_poe50_mw",
}


def short_term(run: Assessment) -> list[Section]:
    stamp = {"RUN_DATETIME": run.run_at, "RUNTYPE": "LOR", "LASTCHANGED": run.published_at}
    return [
        tables.SHORT_TERM_REGIONS.section(_regions(run.result, stamp, SHORT_TERM_COLUMNS)),
        tables.SHORT_TERM_LINES.section(_lines(run.result, stamp, "INTERVAL_DATETIME", "period_end")),
    ]


def medium_term(run: Assessment) -> list[Section]:
    published = {"PUBLISH_DATETIME": run.published_at, "LASTCHANGED": run.published_at}
    ran = {"RUN_DATETIME": run.run_at, "RUN_NO": run.pk, "LASTCHANGED": run.published_at}
    return [
        tables.MEDIUM_TERM_REGIONS.section(_regions(run.result, published, MEDIUM_TERM_COLUMNS)),
        tables.MEDIUM_TERM_LINES.section(_lines(run.result, ran, "DAY", "trading_date")),
    ]


def _regions(result: Result | None, stamp: Row, columns: Mapping[str, str]) -> Iterator[Row]:
    for row in region_rows(result, result.regions) if result else ():
        yield {**stamp, **{column: row[name] for column, name in columns.items()}}


def _lines(result: Result | None, stamp: Row, time_column: str, time_name: str) -> Iterator[Row]:
    for row in line_rows(result, result.lines) if result else ():
        limits = {"CALCULATEDEXPORTLIMIT": row["forward_limit_mw"], "CALCULATEDIMPORTLIMIT": -row["reverse_limit_mw"]}
        yield {**stamp, time_column: row[time_name], "INTERCONNECTORID": row["interconnector"], **limits}
