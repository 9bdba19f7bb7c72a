"""Tells participants of their enablements, and the operator of what needs attention."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from django.urls import reverse

from apps.core import alerts
from apps.registration.messages import tell_participant
from apps.wem.lfas import selectors
from apps.wem.rules import wem_time
from apps.wem.rules.lfas import clearing, timing, validation
from apps.wem.rules.lfas.clearing import Direction
from apps.wem.rules.results import LfasResult
from apps.wem.rules.standing import PORTFOLIO, ZERO


def desk_link(day: date) -> str:
    return f"{reverse('wem-lfas-desk')}?trading_date={day}"


def operator_link(day: date) -> str:
    return f"{reverse('wem-lfas-operate')}?trading_date={day}"


def announce_schedules(day: date, results: dict[int, LfasResult], at: datetime) -> None:
    """One message to each participant for the consecutive intervals that have just closed (7B.3.1(c))."""
    if not results:
        return
    lines: defaultdict[str, list[str]] = defaultdict(list)
    for code, facility in selectors.providers_on(day).items():
        lines[facility.participant] += _enablements(day, code, results)
    span = timing.describe(day, min(results), max(results))
    for participant, own in lines.items():
        if own:
            key = f"wem-lfas:{day}:{max(results)}"
            tell_participant(participant, f"LFAS enablements for {span}", "\n".join(own), desk_link(day), key, at)
    sides = [clearing.side_of(result, direction) for result in results.values() for direction in Direction]
    if worst := max(map(clearing.shortfall_mw, sides)):
        message = f"LFAS offers fall short by up to {validation.mw_text(worst)} in {span}. Backup may be needed."
        alerts.raise_alert("wem-lfas-shortfall", message, at=at, link=operator_link(day))


def _enablements(day: date, code: str, results: dict[int, LfasResult]) -> list[str]:
    def enabled(number: int) -> tuple[Decimal, ...]:
        sides = results[number].up, results[number].down
        return tuple(side.enabled_mw.get(code, ZERO) + side.backup_mw.get(code, ZERO) for side in sides)

    lines = []
    for amounts, run in groupby(results, enabled):
        numbers, (up, down) = list(run), map(validation.mw_text, amounts)
        if any(amounts):
            lines.append(f"{code}, {timing.describe(day, numbers[0], numbers[-1])}: {up} up and {down} down.")
    return lines


def watch_portfolio(
    day: date, offers: dict[str, timing.Offers], quantities: dict[Direction, list[Decimal]], at: datetime
) -> None:
    """Chases the portfolio holder while an open interval lacks its offer (7B.2.3), or enough of one (7B.2.5)."""
    providers = selectors.providers_on(day)
    if PORTFOLIO not in providers:
        return
    holder, key = providers[PORTFOLIO].participant, f"wem-lfas-portfolio:{day}"
    own = {code: each for code, each in offers.items() if providers[code].participant == holder}
    wanting = [
        number
        for number in wem_time.NUMBERS[timing.closed_count(day, at) :]
        if own[PORTFOLIO][number - 1] is None
        or any(validation.lacking(own, number, way, quantities[way][number - 1]) for way in Direction)
    ]
    if not wanting:
        alerts.withdraw(key, at=at)
        return
    message = (
        f"{holder}'s LFAS offers do not cover the forecast quantity in {len(wanting)} of the intervals from "
        f"{timing.describe(day, wanting[0], wanting[-1])} (WEM 7B.2.3, 7B.2.5)."
    )
    alerts.raise_alert(key, message, at=at, link=operator_link(day))
    tell_participant(holder, f"The portfolio's LFAS offers for {day} fall short", message, desk_link(day), key, at)
