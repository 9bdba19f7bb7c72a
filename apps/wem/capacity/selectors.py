"""Obligations and shortfalls. They are worked out when asked for, as forced outages are recorded after the event."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from apps.wem.facilities import selectors as facilities
from apps.wem.rules.capacity import shortfall as rules
from apps.wem.rules.capacity.outages import MwByFacility, holdings
from apps.wem.rules.facilities.outages import mw_by_interval
from apps.wem.rules.results import Position, StemResult
from apps.wem.rules.standing import ZERO, OutageKind
from apps.wem.rules.stem import auction
from apps.wem.rules.stem.spans import spans
from apps.wem.rules.wem_time import INTERVALS_PER_DAY
from apps.wem.stem import selectors as stem
from apps.wem.stem.selectors import submissions, times

Positions = Sequence[Position | None]  # None where the auction is suspended


def shortfalls_on(day: date) -> dict[str, list[Decimal]]:
    """The Net STEM Shortfall in MW of each holder of credits for generation. Empty until the auction."""
    results = stem.results_on(day)
    if results is None:
        return {}
    held = stem.facilities_by_participant(day)
    positions = {each: _actual(each, results) for each in held if rules.holds_generation_credits(held[each])}
    return {each: [terms.shortfall_mw for terms in worked] for each, worked in _worked(day, positions).items()}


def workings(participant: str, day: date) -> list[rules.Shortfall]:
    """Every term. Before the auction, it is what the submissions in force would give."""
    results = stem.results_on(day)
    positions = _expected(participant, day) if results is None else _actual(participant, results)
    return _worked(day, {participant: positions})[participant]


def warnings_for(participant: str, day: date) -> Iterator[str]:
    short = {
        number: each.shortfall_mw for number, each in enumerate(workings(participant, day), 1) if each.shortfall_mw
    }
    if short:
        yield (
            f"On {day} your submissions leave a Net STEM Shortfall of up to {max(short.values()):,.3f} MW in "
            f"{spans(list(short))}. Offer more supply to meet your Reserve Capacity Obligations (WEM 4.26.2)."
        )


def _actual(participant: str, results: Sequence[StemResult]) -> Positions:
    return [None if each.price is None else each.positions.get(participant, Position()) for each in results]


def _expected(participant: str, day: date) -> Positions:
    """As if nothing cleared. Whatever does clear only moves MW from one term of CAPA to another."""
    curves = submissions.curves_on(day, participant).get(participant, [None] * INTERVALS_PER_DAY)
    limits, suspended = facilities.price_limits_on(day), times.suspended_numbers(day)
    positions: list[Position | None] = []
    for number, (own, bilateral) in enumerate(zip(curves, stem.bilateral_positions(day), strict=True), 1):
        net = bilateral.get(participant, ZERO)
        orders = auction.orders_of(participant, number, own, net, limits)
        positions.append(None if number in suspended else auction.position(orders, net))
    return positions


def _worked(day: date, positions: Mapping[str, Positions]) -> dict[str, list[rules.Shortfall]]:
    held, outages = stem.facilities_by_participant(day), _outages(day)
    ancillary = facilities.forecast_on(day, known_at=stem.timetable_for(day).opens_at).ancillary_mwh
    worked = {}
    for participant, own in positions.items():
        plant = held.get(participant, [])
        generates = rules.holds_generation_credits(plant)
        reserved = ancillary.get(participant, [None] * INTERVALS_PER_DAY)
        worked[participant] = [
            rules.shortfall(
                holding, position or Position(), mwh or ZERO, is_suspended=position is None, generates=generates
            )
            for holding, position, mwh in zip(holdings(plant, outages), own, reserved, strict=True)
        ]
    return worked


def _outages(day: date) -> dict[str, MwByFacility]:
    before = stem.timetable_for(day).opens_at
    return {
        "planned_before": facilities.outage_mw(day, [OutageKind.PLANNED], before),
        "consequential_before": facilities.outage_mw(day, [OutageKind.CONSEQUENTIAL], before),
        "forced_before": facilities.outage_mw(day, [OutageKind.FORCED], before),
        "forced": facilities.outage_mw(day, [OutageKind.FORCED]),
        "refund_payable": _refund_payable(day),
    }


def _refund_payable(day: date) -> MwByFacility:
    outages = [each for each in facilities.outages_on(day) if each.refund_payable and each.kind == OutageKind.PLANNED]
    affected = {each.facility for each in outages}
    return {
        code: mw_by_interval([each for each in outages if each.facility == code], day, facility.capacity_mw)
        for code, facility in facilities.facilities_on(day).items()
        if code in affected
    }
