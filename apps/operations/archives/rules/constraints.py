"""AEMO's generic constraints as this market's equations. The right-hand side is read from a telemetry point."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from apps.core.products import Service
from apps.dispatch.rules.constraints import NON_CONFORMANCE_PREFIX, Definition
from apps.dispatch.rules.residues import CLAMP_PREFIX
from apps.operations.archives.rules.records import SEPARATOR, Content, Topic

TOPICS = (Topic.CONSTRAINT, Topic.UNIT_TERMS, Topic.LINE_TERMS, Topic.REGION_TERMS)
LONGEST_ID = 60
NETWORK_PENALTY = 30.0


def market_id(version: str) -> str:
    """AEMO's id, with "_" for what an id here cannot hold, and "@" before one that would be taken as automatic."""
    name = re.sub(r"[^A-Z0-9#$@~_&+:<>^.-]", "_", version.partition(SEPARATOR)[0])
    is_reserved = (
        name.startswith((NON_CONFORMANCE_PREFIX, CLAMP_PREFIX, "F_ALL_", "INTERVENTION_")) or name[0] in "&+:<>^.-"
    )
    return f"@{name}"[:LONGEST_ID] if is_reserved else name


def edition_of(version: str) -> str:
    """How a description ends, which says which of AEMO's versions it was written from."""
    _, start, number = version.split(SEPARATOR)
    return f"(AEMO's version {number} of {start[:10]})"


def definition(
    version: str,
    records: Mapping[Topic, Content],
    rhs: float,
    units_at_point: Mapping[str, Sequence[str]],
    places: Collection[str],
) -> Definition | None:
    """None if the market has none of its terms. `places` are its regions and interconnectors."""
    terms = [f"{factor:+.10f} * {term}" for factor, term in _terms(records, units_at_point, places) if factor]
    if not terms:
        return None
    name, row = market_id(version), records[Topic.CONSTRAINT]
    left = re.sub(r"\.?0* \* ", " * ", " ".join(terms)).removeprefix("+")
    return Definition(
        id=name,
        description=f"{row.get('DESCRIPTION', '')[:150]} {edition_of(version)}".strip(),
        equation=f'{left} {row["CONSTRAINTTYPE"]} point("{name}")',
        penalty_factor=row.get("GENERICCONSTRAINTWEIGHT") or NETWORK_PENALTY,
        fallback_rhs=rhs,
    )


def _terms(
    records: Mapping[Topic, Content], units_at_point: Mapping[str, Sequence[str]], places: Collection[str]
) -> Iterator[tuple[float, str]]:
    for part, factor in sorted(records[Topic.UNIT_TERMS].items()):
        point, service = part.split(SEPARATOR)
        suffix = "" if service == Service.ENERGY else f", {service}"
        yield from ((factor, f'unit("{duid}"{suffix})') for duid in units_at_point.get(point, ()))
    for line, factor in sorted(records[Topic.LINE_TERMS].items()):
        if line in places:
            yield factor, f'flow("{line}")'
    for part, factor in sorted(records[Topic.REGION_TERMS].items()):
        region, service = part.split(SEPARATOR)
        if region in places:
            yield factor, f'region("{region}", {service})'
