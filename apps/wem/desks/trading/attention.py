"""What a participant should see to now."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

from apps.core.templatetags.market import dollars, number
from apps.wem.balancing import selectors as balancing
from apps.wem.capacity import selectors as capacity
from apps.wem.desks import links
from apps.wem.desks.editor.day_ahead import next_stem_day
from apps.wem.facilities import selectors as facilities
from apps.wem.lfas import selectors as lfas
from apps.wem.programmes import selectors as programmes
from apps.wem.rules import wem_time
from apps.wem.rules.balancing import cautions
from apps.wem.rules.lfas import timing
from apps.wem.rules.standing import PORTFOLIO
from apps.wem.rules.statements.metering import in_words
from apps.wem.rules.wem_time import DAY, INTERVAL, show
from apps.wem.statements import selectors as statements
from apps.wem.stem import selectors as stem


@dataclass(frozen=True)
class Matter:
    """`tone` is a notice's: error, warning, or none."""

    tone: str
    text: str
    action: str
    url: str


def days_in_hand(at: datetime) -> list[date]:
    """Today and tomorrow, from the market's first day."""
    today = wem_time.trading_date_at(at)
    return [day for day in (today, today + DAY) if day >= (facilities.opening_date() or date.max)]


def matters(participant: str, at: datetime) -> list[Matter]:
    """The gravest first."""
    found = [*_stem(participant, at), *_reductions(participant, at), *_debts(participant, at)]
    for day in days_in_hand(at):
        found += [*_shortfall(participant, day), *_balancing(participant, day, at), *_lfas(participant, day, at)]
    return sorted(found, key=lambda matter: ("error", "warning", "").index(matter.tone))


def _stem(participant: str, at: datetime) -> Iterator[Matter]:
    day = next_stem_day(at)
    opens_at, closes_at = stem.window_for(day)
    if at < opens_at or participant not in stem.facilities_by_participant(day):
        return
    url = links.to("wem-edit-stem", day, participant=participant)
    if not stem.submission_in_force(participant, day).ranges:
        text = f"You have no STEM submission for {day}. The window closes at {show(closes_at)}."
        yield Matter("warning", text, "Make one", url)
    for warning in capacity.warnings_for(participant, day):
        yield Matter("warning", warning, "Offer more", url)


def _shortfall(participant: str, day: date) -> Iterator[Matter]:
    shortfalls = capacity.shortfalls_on(day).get(participant, [])
    if short := [each for each, mw in enumerate(shortfalls, 1) if mw]:
        text = f"You have a Net STEM Shortfall of up to {number(max(shortfalls), 3)} MW on {day}, {in_words(short)}."
        yield Matter("error", text, "See why", links.to("wem-capacity", day, participant=participant))


def _balancing(participant: str, day: date, at: datetime) -> Iterator[Matter]:
    offers, is_in_horizon = balancing.offers_on(day), wem_time.day_start(day) < wem_time.horizon_end(at)
    for code in balancing.codes_of([participant], day):
        if gaps := [each for each in cautions.to_come(day, at) if offers[code][each - 1] is None]:
            text = f"{code} has no balancing submission for {day}, {in_words(gaps)}."
            duty = "The Balancing Horizon needs one (WEM 7A.2.1)." if is_in_horizon else "One is due by 13:00."
            url = links.to("wem-edit-balancing", day, facility=code)
            yield Matter("error" if is_in_horizon else "warning", f"{text} {duty}", "Make one", url)


def _lfas(participant: str, day: date, at: datetime) -> Iterator[Matter]:
    own = [each for each in lfas.providers_on(day).values() if each.participant == participant]
    results, coming = lfas.results_on(day), cautions.to_come(day, at)
    for facility in own:
        code = facility.code
        if code == PORTFOLIO:
            yield from _portfolio_gaps(day, at)
        final = {n: result for n in coming if (result := results[n - 1]) and result.is_final}
        up = {n: mw for n, result in final.items() if (mw := result.up.enabled_mw.get(code))}
        down = {n: mw for n, result in final.items() if (mw := result.down.enabled_mw.get(code))}
        if not up and not down:
            continue
        most_up, most_down = (number(max(side.values(), default=0), 1) for side in (up, down))
        text = f"{code} is enabled for load following on {day}, {in_words(sorted(up | down))}"
        url = links.to("wem-lfas-desk", day, participant=participant)
        yield Matter("", f"{text}: at most {most_up} MW up and {most_down} MW down.", "See the enablements", url)
        if code != PORTFOLIO:
            offers, limits = balancing.offers_of(code, day), facilities.price_limits_on(day)
            for problem in cautions.of_enablement(offers, coming, results, facility, limits):
                url = links.to("wem-edit-balancing", day, facility=code)
                yield Matter("warning", f"{code}, {day}. {problem.message}", "Change the offer", url)


def _portfolio_gaps(day: date, at: datetime) -> Iterator[Matter]:
    offers, closed = lfas.offers_on(day)[PORTFOLIO], timing.closed_count(day, at)
    if gaps := [each for each in wem_time.NUMBERS[closed:] if offers[each - 1] is None]:
        text = f"The portfolio has no LFAS submission for {day}, {in_words(gaps)} (WEM 7B.2.3)."
        yield Matter("warning", text, "Make one", links.to("wem-edit-lfas", day, facility=PORTFOLIO))


def _reductions(participant: str, at: datetime) -> Iterator[Matter]:
    unfinished = programmes.instructions().filter(interval_start_at__gt=at - INTERVAL, is_cancelled=False)
    if first := unfinished.filter(participant=participant).first():
        start = show(first.interval_start_at)
        text = f"{first.facility} must reduce consumption by {number(first.mw, 1)} MW from {start}."
        yield Matter("error", text, "See the instructions", links.to("wem-programmes-desk", participant=participant))


def _debts(participant: str, at: datetime) -> Iterator[Matter]:
    for statement in statements.statements().filter(participant=participant, payable__lt=0, payment=None):
        due = statement.run.payment_date
        text = f"You owe {dollars(-statement.payable)} by {due}, on the {statement}."
        yield Matter("error" if due < wem_time.local(at).date() else "", text, "Open it", statement.get_absolute_url())
