"""The windows and gates that are coming."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

from apps.wem.balancing import selectors as balancing
from apps.wem.desks import links
from apps.wem.desks.editor.day_ahead import next_bilateral_day, next_stem_day, sellers_on
from apps.wem.desks.editor.on_the_day import next_balancing_start, next_lfas_start
from apps.wem.lfas import selectors as lfas
from apps.wem.rules import wem_time
from apps.wem.rules.balancing import gates
from apps.wem.rules.lfas import timing
from apps.wem.rules.standing import PORTFOLIO
from apps.wem.stem import selectors as stem


@dataclass(frozen=True)
class Deadline:
    at: datetime
    title: str
    detail: str
    url: str


def deadlines(participant: str, at: datetime) -> list[Deadline]:
    """The next gate of each kind that bears on the participant, soonest first."""
    day = next_stem_day(at)
    opens_at, closes_at = stem.window_for(day)
    title, when = ("STEM window opens", opens_at) if at < opens_at else ("STEM window closes", closes_at)
    found = [Deadline(when, title, _for(day), links.to("wem-edit-stem", day, participant=participant))]
    if participant in sellers_on(day := next_bilateral_day(at)):
        url = links.to("wem-edit-bilateral", day, participant=participant)
        found.append(Deadline(stem.timetable_for(day).bilateral_closes_at, "Bilateral window closes", _for(day), url))
    return sorted([*found, *_gates(participant, at)], key=lambda deadline: deadline.at)


def _gates(participant: str, at: datetime) -> Iterator[Deadline]:
    start = next_balancing_start(at)
    day = wem_time.trading_date_at(start)
    codes = balancing.codes_of([participant], day)
    if alone := [code for code in codes if code != PORTFOLIO]:
        url = links.to("wem-edit-balancing", day, facility=alone[0])
        yield Deadline(wem_time.gate_closure(start), "Balancing gate closes", _from(start), url)
    if PORTFOLIO in codes:
        yield _portfolio_window(at, links.to("wem-edit-balancing", day, facility=PORTFOLIO))
    start = next_lfas_start(at)
    day = wem_time.trading_date_at(start)
    if providers := [code for code, each in lfas.providers_on(day).items() if each.participant == participant]:
        url = links.to("wem-edit-lfas", day, facility=providers[0])
        yield Deadline(wem_time.lfas_gate_closure(start), "LFAS gate closes", _from(start), url)


def _portfolio_window(at: datetime, url: str) -> Deadline:
    hour, detail = wem_time.local(at).replace(minute=0, second=0, microsecond=0), "to change its offers"
    if hour.hour in gates.PORTFOLIO_HOURS:
        return Deadline(hour + timing.PORTFOLIO_WINDOW, "Portfolio's hour ends", detail, url)
    while hour.hour not in gates.PORTFOLIO_HOURS:
        hour += timing.PORTFOLIO_WINDOW
    return Deadline(hour, "Portfolio's hour starts", detail, url)


def _for(day: date) -> str:
    return f"for {day:%a} {day.day} {day:%b}"


def _from(start: datetime) -> str:
    return f"for {wem_time.local(start):%a %H:%M}"
