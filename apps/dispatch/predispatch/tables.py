"""The tables of a published run, as its page offers them."""

from typing import NamedTuple

from apps.dispatch.predispatch.queries import FcasQuery, RegionQuery, RunQuery


class Table(NamedTuple):
    """Its key is the part of `Published` that it shows, and the name of its template."""

    label: str
    api: str
    query_class: type[RunQuery]


TABLES = {
    "regions": Table("Region", "api-predispatch", RegionQuery),
    "totals": Table("Whole market", "api-predispatch-totals", RegionQuery),
    "fcas": Table("Frequency control", "api-predispatch-fcas", FcasQuery),
    "flows": Table("Interconnectors", "api-predispatch-flows", RegionQuery),
    "constraints": Table("Binding constraints", "api-predispatch-constraints", RegionQuery),
}
