"""What a Balancing Submission must hold, whenever it is made (7A.2.4 to 7A.2.4C)."""

from collections.abc import Iterator
from decimal import Decimal

from apps.core.errors import Problem
from apps.wem.rules.balancing.order import cap_for, total_offered
from apps.wem.rules.standing import Facility, Fuel, Kind, PriceLimits
from apps.wem.rules.submissions import BalancingRange, Purpose, Tranche

MOST_TRANCHES = 35
LARGEST = Decimal(1_000_000)
PRICE_PLACES, MW_PLACES = 2, 3
FORM = "WEM 7A.2.4(a)"


def faults(offer: BalancingRange, facility: Facility, limits: PriceLimits, place: str) -> list[Problem]:
    """`place` is the range's dotted path."""
    if malformed := list(_form_faults(offer, place)):
        return malformed
    found = [*_ramp_faults(offer, facility, place), *_quantity_faults(offer, facility, place)]
    for index, tranche in enumerate(offer.tranches):
        found += _tranche_faults(tranche, facility, limits, f"{place}.tranches.{index}")
    return found


def _form_faults(offer: BalancingRange, place: str) -> Iterator[Problem]:
    if len(offer.tranches) > MOST_TRANCHES:
        yield Problem(f"{place}.tranches", f"Give at most {MOST_TRANCHES} tranches.", FORM)
        return
    quantities = {"ramp_mw_per_minute": offer.ramp_mw_per_minute, "unavailable_mw": offer.unavailable_mw}
    for index, tranche in enumerate(offer.tranches):
        quantities[f"tranches.{index}.mw"] = tranche.mw
        if not _fits(tranche.price, PRICE_PLACES):
            yield Problem(f"{place}.tranches.{index}.price", "Give a price in dollars and whole cents.", FORM)
    for name, mw in quantities.items():
        if not _fits(mw, MW_PLACES) or mw < 0:
            yield Problem(f"{place}.{name}", f"Give 0 or more, to at most {MW_PLACES} decimal places.", FORM)


def _fits(value: Decimal, places: int) -> bool:
    return value.is_finite() and value.copy_abs() < LARGEST and value == round(value, places)


def _ramp_faults(offer: BalancingRange, facility: Facility, place: str) -> Iterator[Problem]:
    source, ramp, fastest = f"{place}.ramp_mw_per_minute", offer.ramp_mw_per_minute, facility.ramp_mw_per_minute
    if not ramp and total_offered(offer) and facility.kind != Kind.NON_SCHEDULED_GENERATOR:
        yield Problem(source, "Give a ramp rate limit above 0.", "WEM 7A.2.4(e)")
    if fastest and ramp > fastest:
        detail = f"{facility.code}'s standing data allow at most {fastest:f} MW a minute."
        yield Problem(source, detail, "WEM 7A.2.4(e)")


def _quantity_faults(offer: BalancingRange, facility: Facility, place: str) -> Iterator[Problem]:
    source, declared = f"{place}.tranches", total_offered(offer) + offer.unavailable_mw
    comparison = f"The tranches and the unavailable capacity come to {declared:f} MW, but {facility.code}'s"
    comparison += f" sent out capacity is {facility.capacity_mw:f} MW."
    if facility.kind == Kind.SCHEDULED_GENERATOR:
        if declared != facility.capacity_mw:
            yield Problem(source, comparison, "WEM 7A.2.4A")
    elif facility.kind == Kind.BALANCING_PORTFOLIO:
        if declared > facility.capacity_mw:
            yield Problem(source, comparison, "WEM 7A.2.4C")
    elif len(offer.tranches) != 1:
        detail = "A non-scheduled generator gives exactly one tranche: its best estimate of its output."
        yield Problem(source, detail, "WEM 7A.2.4B")
    elif declared > facility.capacity_mw:
        yield Problem(source, comparison, "WEM 7A.2.4B")


def _tranche_faults(tranche: Tranche, facility: Facility, limits: PriceLimits, place: str) -> Iterator[Problem]:
    cap, fuel = cap_for(tranche, limits), tranche.fuel.replace("_", "-")
    is_portfolio = facility.kind == Kind.BALANCING_PORTFOLIO
    if tranche.fuel == Fuel.DUAL:
        yield Problem(f"{place}.fuel", "Say which fuel is to be used: liquid or non_liquid.", "WEM 7A.2.4(d)")
    elif facility.fuel not in (Fuel.DUAL, tranche.fuel):
        yield Problem(f"{place}.fuel", f"{facility.code} cannot run on {fuel} fuel.", "WEM 7A.2.4(d)")
    if not limits.minimum <= tranche.price <= cap:
        detail = f"On {fuel} fuel the price must be from {limits.minimum:.2f} to {cap:.2f} dollars a MWh."
        yield Problem(f"{place}.price", detail, "WEM 7A.2.4(c)")
    elif is_portfolio and tranche.purpose == Purpose.OTHER_ANCILLARY and tranche.price not in (limits.minimum, cap):
        detail = f"Capacity for an ancillary service is priced at a cap: {limits.minimum:.2f} or {cap:.2f}."
        yield Problem(f"{place}.price", detail, "WEM 7A.2.9(c)")
    if tranche.purpose == Purpose.LFAS and not (facility.provides_lfas or is_portfolio):
        yield Problem(f"{place}.purpose", f"{facility.code} is not an LFAS Facility.", FORM)
