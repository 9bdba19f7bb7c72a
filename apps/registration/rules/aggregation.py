"""The conditions for aggregating units (NER 3.8.3), and what their aggregate can do (3.8.3A(b)(1))."""

from collections import Counter
from collections.abc import Iterator, Sequence

from apps.core.frozen import Frozen, Labelled
from apps.core.products import UnitKind
from apps.network.rules.factors import Factors
from apps.registration.rules.units import Capability, RegisteredUnit, Schedule, required_ramp_mw_per_min


class Member(Frozen, frozen=True):
    """A unit as it stands on the day that it would be aggregated. A link's `site` names both its ends."""

    unit: RegisteredUnit
    connection_point: str
    site: str
    factors: Factors


class Finding(Labelled):
    MET = "met"
    NOT_MET = "not_met"
    TO_CONFIRM = "to_confirm"
    CONFIRMED = "confirmed"


class Check(Frozen, frozen=True):
    key: str
    clause: str
    condition: str
    finding: Finding
    evidence: str = ""

    @property
    def is_fulfilled(self) -> bool:
        return self.finding in (Finding.MET, Finding.CONFIRMED)


def are_ancillary_loads(members: Sequence[Member]) -> bool:
    """Whether paragraphs (a1) and (b1) apply, and not (a) and (b)."""
    return all(each.unit.kind == UnitKind.LOAD and each.unit.schedule == Schedule.NON_SCHEDULED for each in members)


def checks(members: Sequence[Member]) -> list[Check]:
    """Each condition that applies. What the register cannot show is left for the operator to confirm."""
    security = "Power system security is not materially affected"
    holders = [each.unit.participant for each in members]
    if are_ancillary_loads(members):
        return [
            _same("region", "3.8.3(b1)(1)", "Connected in one region", [each.unit.region for each in members]),
            _same("participant", "3.8.3(b1)(1)", "Operated by one person", holders),
            Check("security", "3.8.3(b1)(2)", security, Finding.TO_CONFIRM),
            Check("control", "3.8.3(b1)(3)", "Control systems will satisfy 2.3.5(e)(1) and (2)", Finding.TO_CONFIRM),
        ]
    are_links = all(each.unit.kind == UnitKind.LINK for each in members)
    return [
        *(_link_checks(members) if are_links else _plant_checks(members)),
        Check("security", "3.8.3(b)(3)", security, Finding.TO_CONFIRM),
        Check("control", "3.8.3(b)(4)", "Control systems, such as AGC, will satisfy the Rules", Finding.TO_CONFIRM),
    ]


def _plant_checks(members: Sequence[Member]) -> Iterator[Check]:
    units = [each.unit for each in members]
    points = [each.connection_point for each in members]
    sites = points if len(set(points)) == 1 else [each.site for each in members]
    yield _same("site", "3.8.3(b)(1)(i)", "Connected at a single site", sites, otherwise=Finding.TO_CONFIRM)
    yield _same("loss_factors", "3.8.3(b)(1)(i)", "The same intra-regional loss factors", _loss_factors(members))
    yield _same("participant", "3.8.3(b)(1)(ii)", "Operated by one participant", [unit.participant for unit in units])
    yield _same("technology", "3.8.3(b)(1)(iii)", "The same technology", [unit.fuel.label for unit in units])
    yield _same(
        "classification", "3.8.3(b)(1)(iii)", "The same classification", [unit.schedule.label for unit in units]
    )
    if any(unit.schedule == Schedule.SEMI_SCHEDULED for unit in units):
        yield Check("conversion", "3.8.3(b)(1)(iii)", "Similar energy conversion models", Finding.TO_CONFIRM)


def _link_checks(members: Sequence[Member]) -> Iterator[Check]:
    clause = "3.8.3(b)(2)"
    distribution = [f"{each.factors.distribution.normalize():f}" for each in members]
    yield _same("site", clause, "Connected at the same two sites", [each.site for each in members], Finding.TO_CONFIRM)
    yield _same("loss_factors", clause, "The same intra-regional loss factors", _loss_factors(members))
    yield _same("distribution", clause, "The same distribution loss factors", distribution)
    yield _same("participant", clause, "Operated by one participant", [each.unit.participant for each in members])


def _loss_factors(members: Sequence[Member]) -> list[str]:
    sides = (dict.fromkeys((each.factors.generation, each.factors.load)) for each in members)
    return [" / ".join(f"{factor.normalize():f}" for factor in factors) for factors in sides]


def _same(key: str, clause: str, condition: str, values: list[str], otherwise: Finding = Finding.NOT_MET) -> Check:
    distinct = list(dict.fromkeys(values))
    return Check(key, clause, condition, Finding.MET if len(distinct) == 1 else otherwise, ", ".join(distinct))


def obstacles(members: Sequence[Member]) -> Iterator[str]:
    """Why the units could not be dispatched as one, whatever the operator thinks of the conditions."""
    units = [each.unit for each in members]
    for unit in units:
        if not unit.products():
            yield f"{unit.duid} takes no part in central dispatch."
    if any(unit.kind == UnitKind.LINK for unit in units):
        yield "Dispatch holds one link at each end of an interconnector. Register parallel cables as one."
    traits: dict[str, set[object]] = {
        "are in different regions": {unit.region for unit in units},
        "are not all generators, all loads or all bi-directional": {unit.kind for unit in units},
        "mix market and non-market plant": {unit.is_market for unit in units},
        "mix non-scheduled plant with plant that is dispatched": {
            unit.schedule == Schedule.NON_SCHEDULED for unit in units
        },
    }
    for difference, values in traits.items():
        if len(values) > 1:
            yield f"These units {difference}, so one target cannot serve them."


def size_mw(capability: Capability) -> int:
    return max(capability.generation_mw, capability.load_mw, *capability.fcas_mw.values())


def largest(members: Sequence[Member]) -> Member:
    """The aggregate takes its connection point, fuel and classification from this member."""
    return max(members, key=lambda each: size_mw(each.unit.capability))


def capability_of(members: Sequence[Member]) -> Capability:
    parts = [each.unit.capability for each in members]
    load_mw = sum(part.load_mw for part in parts)
    storage_mwh = [part.storage_mwh for part in parts if part.storage_mwh is not None]
    charged_mw = sum(part.load_mw * part.charge_efficiency for part in parts)
    return Capability(
        max_ramp_mw_per_min=sum(part.max_ramp_mw_per_min for part in parts),
        generation_mw=sum(part.generation_mw for part in parts),
        load_mw=load_mw,
        storage_mwh=sum(storage_mwh) if len(storage_mwh) == len(parts) else None,
        charge_efficiency=round(charged_mw / load_mw, 6) if load_mw else 1.0,
        fast_start=all(part.fast_start for part in parts),
        fcas_mw=dict(sum((Counter(part.fcas_mw) for part in parts), Counter())),
        machines=_machines(parts),
        min_ramp_mw_per_min=_min_ramp_mw_per_min(members),
    )


def _machines(parts: Sequence[Capability]) -> int:
    """As many equal machines as leave none smaller than the largest real one, whose trip FCAS must cover."""
    total_mw = sum(size_mw(part) for part in parts)
    return min((total_mw * part.machines // size_mw(part) for part in parts if size_mw(part)), default=1)


def _min_ramp_mw_per_min(members: Sequence[Member]) -> int | None:
    """NER 3.8.3A(b)(1)(ii), (iv) and (v). None leaves a bi-directional aggregate a minimum for each side's capacity."""
    lead = largest(members).unit
    capacities_mw = [each.unit.capability.generation_mw for each in members]
    if lead.kind == UnitKind.BIDIRECTIONAL or lead.schedule == Schedule.NON_SCHEDULED:
        return None
    if lead.schedule == Schedule.SEMI_SCHEDULED:
        return required_ramp_mw_per_min(lead.kind, sum(capacities_mw))
    return sum(required_ramp_mw_per_min(lead.kind, capacity_mw) for capacity_mw in capacities_mw)
