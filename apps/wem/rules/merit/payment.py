"""Out-of-merit quantities (6.16A, 6.16B) and their compensation (6.17.3 to 6.17.5C)."""

from collections.abc import Iterable
from decimal import Decimal
from operator import attrgetter

from apps.wem.rules.balancing.order import adjusted_price
from apps.wem.rules.merit.outcome import Attributed, OutOfMerit
from apps.wem.rules.merit.ramping import HOURS
from apps.wem.rules.merit.schedules import NonScheduled, Pair, Room, Scheduled
from apps.wem.rules.merit.tolerance import settlement_tolerance
from apps.wem.rules.results import Excuse
from apps.wem.rules.standing import ZERO, Facility, Kind, PriceLimits
from apps.wem.rules.submissions import BalancingRange


def compensation(
    facility: Facility,
    offer: BalancingRange | None,
    *,
    price: Decimal,
    start_mw: Decimal | None,
    sent_out_mwh: Decimal,
    limits: PriceLimits,
    available_mw: Decimal | None = None,
    potential_mwh: Decimal | None = None,
    lfas_up_mw: Decimal = ZERO,
    lfas_down_mw: Decimal = ZERO,
    excuse: Excuse | None = None,
    loss_factor: Decimal | None = None,
) -> OutOfMerit:
    """One facility's interval at the balancing price `price`. LFAS includes any backup enablement.

    `loss_factor` adjusts the quantities paid. It defaults to the facility's; the portfolio's must be given.
    """
    tolerance = settlement_tolerance(facility)
    if offer is None or not offer.tranches:
        return OutOfMerit(sent_out_mwh, sent_out_mwh, tolerance)
    pairs = _adjusted_pairs(facility, offer, limits)
    start = max(ZERO, sent_out_mwh / HOURS if start_mw is None else start_mw)
    curve: Scheduled | NonScheduled
    if facility.kind == Kind.NON_SCHEDULED_GENERATOR:
        curve = NonScheduled(pairs, price, start, offer.ramp_mw_per_minute, sent_out_mwh, potential_mwh)
    else:
        curve = Scheduled(pairs, price, start, offer.ramp_mw_per_minute, _left_by_outage(facility, available_mw))

    most, least = curve.schedules()
    services_up, services_down = _service_energy(facility, lfas_up_mw, lfas_down_mw, excuse)
    upwards = _beyond(sent_out_mwh - most, services_up + tolerance)
    downwards = _beyond(least - sent_out_mwh, services_down + tolerance)
    if not (upwards or downwards) or _is_excluded(facility, excuse):
        return OutOfMerit(most, least, tolerance)

    deducts = facility.kind != Kind.NON_SCHEDULED_GENERATOR
    unpaid_on = services_up if upwards and deducts else ZERO
    unpaid_off = services_down if downwards and deducts else ZERO
    factor = facility.loss_factor if loss_factor is None else loss_factor
    on = _attribute(upwards, curve.room_above(), unpaid_on, factor)
    off = _attribute(downwards, curve.room_below(), unpaid_off, factor)
    return OutOfMerit(
        most, least, tolerance, upwards, downwards, unpaid_on, unpaid_off, on, off, _worth(on), _worth(off)
    )


def _adjusted_pairs(facility: Facility, offer: BalancingRange, limits: PriceLimits) -> list[Pair]:
    """As in the merit order: cheapest first, at adjusted prices, and within the facility's capacity."""
    pairs, room = [], facility.capacity_mw
    for tranche in sorted(offer.tranches, key=attrgetter("price")):
        mw = min(tranche.mw, room)
        pairs.append((adjusted_price(tranche, facility.loss_factor, limits), mw))
        room -= mw
    return sorted(pairs)


def _left_by_outage(facility: Facility, available_mw: Decimal | None) -> Decimal | None:
    if available_mw is None or available_mw >= facility.capacity_mw:
        return None
    return max(ZERO, available_mw)


def _service_energy(
    facility: Facility, lfas_up_mw: Decimal, lfas_down_mw: Decimal, excuse: Excuse | None
) -> tuple[Decimal, Decimal]:
    """The MWh upwards and downwards that are paid for as another service."""
    up, down = lfas_up_mw * HOURS, lfas_down_mw * HOURS
    if excuse is not None and facility.kind == Kind.BALANCING_PORTFOLIO:
        up += max(ZERO, excuse.network_control_mwh) + excuse.spinning_reserve_mwh
        down += max(ZERO, -excuse.network_control_mwh) + excuse.load_rejection_mwh
    return up, down


def _beyond(mwh: Decimal, allowance_mwh: Decimal) -> Decimal:
    """The allowance is a threshold: once it is reached, all of the quantity counts."""
    return mwh if mwh >= allowance_mwh else ZERO


def _is_excluded(facility: Facility, excuse: Excuse | None) -> bool:
    """A test or an operating instruction does not exclude the portfolio (6.16B)."""
    if excuse is None:
        return False
    return excuse.non_compliant or (excuse.under_test_or_instruction and facility.kind != Kind.BALANCING_PORTFOLIO)


def _attribute(
    mwh: Decimal, rooms: Iterable[Room], unpaid_mwh: Decimal, loss_factor: Decimal
) -> tuple[Attributed, ...]:
    """Fills the pairs nearest the balancing price first, and takes non-qualifying energy from the same end."""
    paid = []
    for room, price in rooms:
        if not mwh:
            break
        taken = mwh if room is None else min(mwh, room)
        deducted = min(taken, unpaid_mwh)
        mwh -= taken
        unpaid_mwh -= deducted
        if taken > deducted:
            paid.append(Attributed((taken - deducted) * loss_factor, price))
    return tuple(paid)


def _worth(tranches: tuple[Attributed, ...]) -> Decimal:
    return sum((mwh * price for mwh, price in tranches), ZERO)
