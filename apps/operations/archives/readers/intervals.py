"""Tables with a value for each interval. Of an intervention's two runs, the pricing run is the one kept."""

from apps.core.frozen import Frozen
from apps.core.reports import Section
from apps.operations.archives.readers import cells
from apps.operations.archives.rules.records import Topic, subject_of
from apps.operations.archives.spool import Spool


class Values(Frozen, frozen=True):
    """`columns` gives each topic's column. The first must be there; the rest came with later versions."""

    subject: str
    columns: dict[Topic, str]
    is_trading: bool = False

    def __call__(self, row: Section, spool: Spool) -> None:
        if row.number("INTERVENTION"):
            return
        subject, places = cells.identifier(row, self.subject), [cells.interval(row)]
        if self.is_trading:
            places = cells.trading_interval(row.required(row.instant, "SETTLEMENTDATE"))
        for index, (topic, column) in enumerate(self.columns.items()):
            if index == 0 and row.position(column) is None:
                raise row.refusal(column, "the table has no such column")
            if (value := row.number(column)) is not None:
                for day, period in places:
                    spool.put((topic, day, subject), period, value)


def _right_hand_side(row: Section, spool: Spool) -> None:
    """A record to each interval, since dispatch wants all of an interval's at once."""
    if row.number("INTERVENTION"):
        return
    day, period = cells.interval(row)
    name = cells.identifier(row, "CONSTRAINTID", cells.LONGEST_CONSTRAINT_ID)
    rhs = row.required(row.number, "RHS")
    if row.text("GENCONID_EFFECTIVEDATE"):
        number = int(row.required(row.number, "GENCONID_VERSIONNO"))
        version = subject_of(name, cells.moment(row, "GENCONID_EFFECTIVEDATE"), number)
        spool.put((Topic.RIGHT_HAND_SIDES, day, str(period)), version, rhs)


READERS: dict[str, cells.RowReader] = {
    "DISPATCH.PRICE": Values("REGIONID", {Topic.PRICE: "RRP"}),
    "DREGION": Values("REGIONID", {Topic.PRICE: "RRP", Topic.DEMAND: "TOTALDEMAND"}),
    "DISPATCH.REGIONSUM": Values(
        "REGIONID",
        {Topic.DEMAND: "TOTALDEMAND", Topic.WIND: "SS_WIND_AVAILABILITY", Topic.SOLAR: "SS_SOLAR_AVAILABILITY"},
    ),
    "DISPATCH.UNIT_SOLUTION": Values(
        "DUID",
        {Topic.INITIAL_MW: "INITIALMW", Topic.AVAILABILITY: "AVAILABILITY", Topic.STORED_MWH: "INITIAL_ENERGY_STORAGE"},
    ),
    "DISPATCH.UNIT_SCADA": Values("DUID", {Topic.SCADA_MW: "SCADAVALUE"}),
    "DISPATCH.INTERCONNECTORRES": Values("INTERCONNECTORID", {Topic.FLOW: "METEREDMWFLOW"}),
    "DINT": Values("INTERCONNECTORID", {Topic.FLOW: "METEREDMWFLOW"}),
    "DISPATCH.CONSTRAINT": _right_hand_side,
    "TRADING.PRICE": Values("REGIONID", {Topic.TRADING_PRICE: "RRP"}, is_trading=True),
    "TRADING.INTERCONNECTORRES": Values("INTERCONNECTORID", {Topic.TRADING_FLOW: "METEREDMWFLOW"}, is_trading=True),
}
