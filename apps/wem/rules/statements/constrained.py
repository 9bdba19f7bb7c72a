"""Puts an interval's readings, outages and enablement to the out-of-merit rules."""

from collections.abc import Mapping
from decimal import Decimal

from apps.wem.rules.merit import compensation
from apps.wem.rules.results import Excuse, LfasSide
from apps.wem.rules.standing import ZERO, Facility, Kind
from apps.wem.rules.statements import metering
from apps.wem.rules.statements.inputs import DayInput
from apps.wem.rules.statements.working import Constrained


def constrained(day: DayInput, facility: Facility, metered: Mapping[str, metering.Metered], index: int) -> Constrained:
    """The portfolio is taken as the sum of its members."""
    code, is_portfolio = facility.code, facility.kind == Kind.BALANCING_PORTFOLIO
    members = facility.members if is_portfolio else (code,)
    start_mw = sent_out_mwh = outage_mw = ZERO
    for member in members:
        start_mw += metering.start_mw(day.readings[member], index) or ZERO
        sent_out_mwh += metered[member].sent_out_mwh
        if member in day.outage_mw:
            outage_mw += day.outage_mw[member][index]
    if is_portfolio:
        loss_factor = metering.portfolio_loss_factor([metered[member] for member in members])
    else:
        loss_factor = facility.loss_factor
    outcome = compensation(
        facility,
        day.offers[code][index] if code in day.offers else None,
        price=day.prices[index],
        start_mw=start_mw,
        sent_out_mwh=sent_out_mwh,
        available_mw=facility.capacity_mw - outage_mw,
        potential_mwh=None if is_portfolio else day.readings[code].potential_mwh[index],
        lfas_up_mw=_instructed_mw(day.lfas[index].up, code),
        lfas_down_mw=_instructed_mw(day.lfas[index].down, code),
        excuse=_portfolio_excuse(day, facility, index + 1) if is_portfolio else day.excuses.get((code, index + 1)),
        limits=day.limits,
        loss_factor=loss_factor,
    )
    return Constrained(code, start_mw, sent_out_mwh, loss_factor, outcome)


def _instructed_mw(side: LfasSide, code: str) -> Decimal:
    return side.provided_mw.get(code, ZERO) + side.backup_mw.get(code, ZERO)


def _portfolio_excuse(day: DayInput, portfolio: Facility, number: int) -> Excuse:
    """What was recorded of the portfolio, together with what was recorded of its members."""
    found = [each for code in (portfolio.code, *portfolio.members) if (each := day.excuses.get((code, number)))]
    return Excuse(
        non_compliant=any(each.non_compliant for each in found),
        network_control_mwh=sum((each.network_control_mwh for each in found), ZERO),
        spinning_reserve_mwh=sum((each.spinning_reserve_mwh for each in found), ZERO),
        load_rejection_mwh=sum((each.load_rejection_mwh for each in found), ZERO),
    )
