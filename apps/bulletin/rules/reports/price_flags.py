"""How AEMO's price table marks the rules that changed a price."""

from apps.bulletin.rules.reports.writing import Row
from apps.core.products import Service
from apps.dispatch.rules.pricing.trails import Prices, Rule, Trail

APC_BITS = {
    Rule.ADMINISTERED_CAP: 1,
    Rule.ADMINISTERED_FLOOR: 1,
    Rule.LOAD_SHEDDING: 2,
    Rule.CAP: 4,
    Rule.FLOOR: 4,
    Rule.REPLACEMENT: 8,
    Rule.LIMIT_SCALING: 16,
    Rule.SHEDDING_SCALING: 16,
    Rule.SUSPENSION_SCALING: 16,
    Rule.ADMINISTERED_SCALING: 16,
}
PREFIXES = {service: "" if service == Service.ENERGY else service.value for service in Service}
PRE_AP_COLUMNS = {service: f"PRE_AP_{service.removesuffix('SEC')}_PRICE" for service in Service}


def price_cells(trail: Trail) -> Row:
    """Each service's published price (RRP) and raw one (ROP)."""
    raw = trail.raw
    published = {f"{prefix}RRP": trail.prices[service] for service, prefix in PREFIXES.items()}
    return published | {f"{prefix}ROP": raw[service] for service, prefix in PREFIXES.items()}


def flag_cells(trail: Trail, cumulative: Prices, *, is_suspended: bool) -> Row:
    return {
        **{f"{prefix}APCFLAG": _flag(trail, service) for service, prefix in PREFIXES.items()},
        **{PRE_AP_COLUMNS[service]: price for service, price in trail.unadministered.items()},
        **{f"CUMUL_{PRE_AP_COLUMNS[service]}": total for service, total in cumulative.items()},
        "MARKETSUSPENDEDFLAG": int(is_suspended),
    }


def _flag(trail: Trail, service: Service) -> int:
    return sum({APC_BITS.get(step.rule, 0) for step in trail.steps_of(service)})
