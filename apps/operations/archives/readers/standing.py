"""Standing data: who and what is in the market. Each row is kept under AEMO's column names."""

from apps.core.frozen import Frozen
from apps.core.reports import Section
from apps.operations.archives.readers import cells
from apps.operations.archives.rules.records import STANDING, Content, Topic, subject_of
from apps.operations.archives.spool import Spool

DATES = ("EFFECTIVEDATE", "START_DATE", "END_DATE")
COUNTS = ("VERSIONNO", "LOSSSEGMENT")
VERSION = "EFFECTIVEDATE VERSIONNO"
LONGEST_TEXT = 200


def _key_cell(row: Section, column: str) -> str | int:
    if column in DATES:
        return cells.moment(row, column)
    if column in COUNTS:
        return int(row.required(row.number, column))
    return cells.identifier(row, column, cells.LONGEST_CONSTRAINT_ID if column == "GENCONID" else cells.LONGEST_ID)


class Rows(Frozen, frozen=True):
    """A table with a record to each row. Each field lists columns: `key`, `needs` and `figures` cannot be blank."""

    topic: Topic
    key: str
    needs: str = ""
    figures: str = ""
    codes: str = ""
    texts: str = ""
    numbers: str = ""

    def __call__(self, row: Section, spool: Spool) -> None:
        content: Content = {column: _key_cell(row, column) for column in self.key.split()}
        subject = subject_of(*content.values())
        content |= {column: _key_cell(row, column) for column in self.needs.split()}
        content |= {column: row.required(row.number, column) for column in self.figures.split()}
        optional: Content = {column: row.number(column) for column in self.numbers.split()}
        optional |= {column: row.text(column)[:LONGEST_TEXT].upper() for column in self.codes.split()}
        optional |= {column: row.text(column)[:LONGEST_TEXT] for column in self.texts.split()}
        content |= {column: value for column, value in optional.items() if value not in (None, "")}
        spool.put_all((self.topic, STANDING, subject), content)


class Parts(Frozen, frozen=True):
    """A table in which many rows make one record, such as the points of a curve. Each gives `part` a `number`."""

    topic: Topic
    key: str
    part: str
    number: str

    def __call__(self, row: Section, spool: Spool) -> None:
        subject = subject_of(*(_key_cell(row, column) for column in self.key.split()))
        part = subject_of(*(_key_cell(row, column) for column in self.part.split()))
        spool.put((self.topic, STANDING, subject), part, row.required(row.number, self.number))


def _allocation(row: Section, spool: Spool) -> None:
    """Which generating sets make up a unit, and from when, if the file says."""
    since = cells.moment(row, "EFFECTIVEDATE") if row.text("EFFECTIVEDATE") else ""
    key = (Topic.ALLOCATION, STANDING, cells.identifier(row, "DUID"))
    spool.put(key, subject_of(since, cells.identifier(row, "GENSETID")), True)


READERS: dict[str, cells.RowReader] = {
    "PARTICIPANT_REGISTRATION.PARTICIPANT": Rows(Topic.PARTICIPANT, "PARTICIPANTID", texts="NAME"),
    "PARTICIPANT_REGISTRATION.STATION": Rows(Topic.STATION, "STATIONID", texts="STATIONNAME"),
    "PARTICIPANT_REGISTRATION.DUALLOC": _allocation,
    "PARTICIPANT_REGISTRATION.GENUNITS": Rows(
        Topic.GENSET, "GENSETID", texts="CO2E_ENERGY_SOURCE", numbers="CO2E_EMISSIONS_FACTOR MAXCAPACITY"
    ),
    "PARTICIPANT_REGISTRATION.DUDETAILSUMMARY": Rows(
        Topic.UNIT_SUMMARY,
        "DUID START_DATE",
        needs="END_DATE DISPATCHTYPE CONNECTIONPOINTID REGIONID",
        codes="PARTICIPANTID STATIONID SCHEDULE_TYPE STARTTYPE DISPATCHSUBTYPE",
        numbers="TRANSMISSIONLOSSFACTOR SECONDARY_TLF DISTRIBUTIONLOSSFACTOR IS_AGGREGATED "
        "MAX_RAMP_RATE_UP MAX_RAMP_RATE_DOWN LOAD_MAX_RAMP_RATE_UP LOAD_MAX_RAMP_RATE_DOWN MIN_RAMP_RATE_UP",
    ),
    "PARTICIPANT_REGISTRATION.DUDETAIL": Rows(
        Topic.UNIT_DETAIL,
        f"DUID {VERSION}",
        numbers="MAXCAPACITY REGISTEREDCAPACITY MINCAPACITY MAXRATEOFCHANGEUP MAXRATEOFCHANGEDOWN "
        "MAXSTORAGECAPACITY STORAGEIMPORTEFFICIENCYFACTOR STORAGEEXPORTEFFICIENCYFACTOR",
    ),
    "PARTICIPANT_REGISTRATION.MNSP_INTERCONNECTOR": Rows(
        Topic.LINK,
        f"LINKID {VERSION}",
        needs="INTERCONNECTORID FROMREGION TOREGION",
        figures="MAXCAPACITY",
        numbers="FROM_REGION_TLF TO_REGION_TLF",
    ),
    "MARKET_CONFIG.INTERCONNECTOR": Rows(
        Topic.LINE, "INTERCONNECTORID", needs="REGIONFROM REGIONTO", texts="DESCRIPTION"
    ),
    "MARKET_CONFIG.INTERCONNECTORCONSTRAINT": Rows(
        Topic.LINE_RATING,
        f"INTERCONNECTORID {VERSION}",
        codes="ICTYPE",
        numbers="FROMREGIONLOSSSHARE LOSSCONSTANT LOSSFLOWCOEFFICIENT IMPORTLIMIT EXPORTLIMIT",
    ),
    "MARKET_CONFIG.LOSSMODEL": Parts(Topic.LOSS_POINTS, f"INTERCONNECTORID {VERSION}", "LOSSSEGMENT", "MWBREAKPOINT"),
    "MARKET_CONFIG.LOSSFACTORMODEL": Parts(
        Topic.LOSS_DEMAND_FACTORS, f"INTERCONNECTORID {VERSION}", "REGIONID", "DEMANDCOEFFICIENT"
    ),
    "GENCONDATA": Rows(
        Topic.CONSTRAINT,
        f"GENCONID {VERSION}",
        needs="CONSTRAINTTYPE",
        texts="DESCRIPTION",
        numbers="GENERICCONSTRAINTWEIGHT",
    ),
    "SPDCPC": Parts(Topic.UNIT_TERMS, f"GENCONID {VERSION}", "CONNECTIONPOINTID BIDTYPE", "FACTOR"),
    "SPDICC": Parts(Topic.LINE_TERMS, f"GENCONID {VERSION}", "INTERCONNECTORID", "FACTOR"),
    "SPDRC": Parts(Topic.REGION_TERMS, f"GENCONID {VERSION}", "REGIONID BIDTYPE", "FACTOR"),
}
