"""Registration data in words, for the operator who decides and for the public history."""

from apps.registration.rules.proposals import (
    Deregistration,
    NewCategory,
    NewParticipant,
    NewUnit,
    Proposal,
    Transfer,
    UnitChange,
)
from apps.registration.rules.units import Capability, Schedule

Facts = dict[str, str]


def standing_facts(schedule: Schedule, is_market: bool, capability: Capability) -> Facts:
    """A unit's classification and bid validation data, leaving out what it does not have."""
    facts = {"Classification": schedule.label, "Market": "Market" if is_market else "Non-market"}
    if capability.generation_mw:
        facts["Maximum generation"] = f"{capability.generation_mw:,} MW"
    if capability.load_mw:
        facts["Maximum consumption"] = f"{capability.load_mw:,} MW"
    facts["Maximum ramp rate"] = f"{capability.max_ramp_mw_per_min:,} MW/min"
    if capability.storage_mwh:
        facts["Storage"] = f"{capability.storage_mwh:,.10g} MWh"
        facts["Charging efficiency"] = f"{capability.charge_efficiency:g}"
    facts["Machines"] = f"{capability.machines:,}"
    facts["Fast start"] = _yes_or_no(capability.fast_start)
    return facts | {service.label: f"{most_mw:,} MW" for service, most_mw in capability.fcas_mw.items()}


def changes(before: Facts, after: Facts) -> Facts:
    differing = [label for label in before | after if before.get(label) != after.get(label)]
    return {
        label: f"{before.get(label, 'None')} \N{RIGHTWARDS ARROW} {after.get(label, 'None')}" for label in differing
    }


def proposal_facts(proposal: Proposal) -> Facts:
    facts = {}
    if isinstance(proposal, NewParticipant):
        facts = {"Company": proposal.name, "Participant ID": proposal.participant_id, "Contact": proposal.email}
    if isinstance(proposal, NewParticipant | NewCategory | Deregistration):
        facts["Categories"] = ", ".join(category.label for category in proposal.categories)
    if isinstance(proposal, NewUnit):
        facts = _plant_facts(proposal)
    if isinstance(proposal, NewUnit | UnitChange) and proposal.schedule:
        facts |= standing_facts(proposal.schedule, proposal.is_market, proposal.capability)
    if isinstance(proposal, Transfer):
        facts["New holder"] = proposal.to_participant
    facts["Applicant's reasons"] = proposal.reason
    return {label: value for label, value in facts.items() if value}


def _plant_facts(unit: NewUnit) -> Facts:
    return {
        "Name": unit.name,
        "Station": unit.station,
        "Kind": unit.unit_kind.title(),
        "Fuel": unit.fuel.label,
        "Connection point": unit.connection_point,
        "Interconnector": unit.interconnector,
        "Emission factor": "" if unit.emission_factor is None else f"{unit.emission_factor:g} t/MWh",
        "Expected closure year": str(unit.closure_year or ""),
        "Telemetry declared": _yes_or_no(unit.has_telemetry),
    }


def _yes_or_no(value: bool) -> str:
    return "Yes" if value else "No"
