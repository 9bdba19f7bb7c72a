"""A standard set of FCAS requirements for any market, as ordinary constraints (NER 3.8.11(a1))."""

from collections.abc import Collection, Iterator, Sequence

from apps.core.frozen import Frozen
from apps.core.products import FCAS, RAISE_SERVICES, REGULATION, Service
from apps.dispatch.rules.constraints import Definition
from apps.network.rules.losses import RatedInterconnector
from apps.registration.rules.units import RegisteredUnit

GLOBAL_SET = "FCAS_GLOBAL"
UNSCHEDULED_LOAD_POINT = "LARGEST_LOAD_MW"
REGULATION_MW = {Service.RAISEREG: 220, Service.LOWERREG: 210}
REGULATION_SHARE_OF_DEMAND = 0.02
REGULATION_PENALTY = 10


class Response(Frozen, frozen=True):
    """The share of a contingency that a service must cover, after load relief: a share of demand."""

    share: float
    load_relief: float
    penalty_factor: float


RESPONSES = {
    "1SEC": Response(0.5, 0.005, 9),
    "6SEC": Response(1, 0.005, 8),
    "60SEC": Response(1, 0.005, 6),
    "5MIN": Response(1, 0.0015, 4),
}


class StandardSet(Frozen, frozen=True):
    id: str
    description: str
    definitions: tuple[Definition, ...]


def standard_sets(
    regions: Sequence[str], lines: Sequence[RatedInterconnector], units: Collection[RegisteredUnit]
) -> list[StandardSet]:
    """The global set, then a local one for each region that has a single neighbour.

    Only services that some unit there is registered for are required.
    """
    definitions = tuple(_global(service, regions, units) for service in _services_of(units))
    sets = [StandardSet(GLOBAL_SET, "Frequency control that any region may supply", definitions)]
    for region in regions:
        if line := _main_line(region, lines):
            services = _services_of([unit for unit in units if unit.region == region])
            description = f"Frequency control within {region}, for when the loss of {line.id} is credible"
            sets.append(StandardSet(f"FCAS_{region}", description, tuple(_local(services, region, line))))
    return [standard for standard in sets if standard.definitions]


def _services_of(units: Collection[RegisteredUnit]) -> list[Service]:
    return [service for service in FCAS if any(unit.capability.fcas_mw.get(service) for unit in units)]


def _main_line(region: str, lines: Sequence[RatedInterconnector]) -> RatedInterconnector | None:
    own = [line for line in lines if region in (line.from_region, line.to_region)]
    ends = {end for line in own for end in (line.from_region, line.to_region)}
    return max(own, key=lambda line: line.max_mw - line.min_mw) if len(ends) == 2 else None


def _response(service: Service) -> Response:
    return RESPONSES[service.removeprefix("RAISE").removeprefix("LOWER")]


def _enabled(service: Service, regions: Sequence[str]) -> str:
    """Regulation counts towards the five-minute service."""
    counted = [service, service.replace("5MIN", "REG")] if service.endswith("5MIN") else [service]
    return " + ".join(f'region("{region}", {name})' for name in counted for region in regions)


def _global(service: Service, regions: Sequence[str], units: Collection[RegisteredUnit]) -> Definition:
    """The fallback is the need with the largest registered machine at full output."""
    name, enabled = f"F_ALL_{service}", _enabled(service, regions)
    if service in REGULATION:
        most_mw = REGULATION_MW[service]
        need = f"min({most_mw}, {REGULATION_SHARE_OF_DEMAND} * demand())"
        return Definition(name, f"{service.label} in any region", f"{enabled} >= {need}", REGULATION_PENALTY, most_mw)
    response, raises = _response(service), service in RAISE_SERVICES
    risk = "largest_unit()" if raises else f'max(largest_load(), point("{UNSCHEDULED_LOAD_POINT}", 0))'
    need = f"max(0, {risk} - {response.load_relief} * demand())"
    if response.share != 1:
        need = f"{response.share} * {need}"
    plant = [unit.capability for unit in units]
    largest_mw = max((one.generation_mw if raises else one.load_mw) / one.machines for one in plant)
    description = f"{service.label} in any region, for the loss of the largest {'machine' if raises else 'load'}"
    fallback_mw = round(response.share * largest_mw)
    return Definition(name, description, f"{enabled} >= {need}", response.penalty_factor, fallback_mw)


def _local(services: Sequence[Service], region: str, line: RatedInterconnector) -> Iterator[Definition]:
    """The flow is on the left, so dispatch chooses between enabling more and carrying less."""
    for service in services:
        if service in REGULATION:
            continue
        response, raises = _response(service), service in RAISE_SERVICES
        sign = "-" if raises == (region == line.to_region) else "+"
        share = "" if response.share == 1 else f"{response.share} * "
        left = f'{_enabled(service, [region])} {sign} {share}flow("{line.id}")'
        right = f'-{response.share * response.load_relief} * max(0, demand("{region}"))'
        description = f"{service.label} in {region}, for the loss of its {'imports' if raises else 'exports'}"
        equation = f"{left} >= {right}"
        yield Definition(f"F_{region}_{service}", f"{description} over {line.id}", equation, response.penalty_factor, 0)
