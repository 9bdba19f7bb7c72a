"""Bilateral and STEM Submissions, which open and close for a whole day."""

from collections.abc import Callable
from datetime import date, datetime

from apps.core.templatetags.market import dollars
from apps.wem.desks.editor.sheet import Editor, Gate, Guide, Limit, Sheet
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.standing import ZERO
from apps.wem.rules.stem import windows
from apps.wem.rules.stem.capability import GENERATORS
from apps.wem.rules.submissions import Submission
from apps.wem.rules.wem_time import DAY, INTERVALS_PER_DAY, show
from apps.wem.stem import selectors as stem
from apps.wem.stem.models import SubmissionKind
from apps.wem.stem.selectors.submissions import submissions_of

SUPPLY = "Maximum Supply Capability"
STANDING_HOURS = (
    f"Standing submissions are taken from {windows.STANDING_OPENS:%H:%M} to {windows.STANDING_CLOSES:%H:%M}."
)


def next_stem_day(at: datetime) -> date:
    """The first trading day whose STEM window has not closed."""
    return _first_unclosed(at, lambda times: times.closes_at)


def next_bilateral_day(at: datetime) -> date:
    return _first_unclosed(at, lambda times: times.bilateral_closes_at)


def _first_unclosed(at: datetime, close: Callable[[windows.Timetable], datetime]) -> date:
    day = max(wem_time.trading_date_at(at) + DAY, facilities.opening_date() or date.min)
    return day if at < close(stem.timetable_for(day)) else day + DAY


def sellers_on(day: date) -> dict[str, str]:
    held = facilities.facilities_on(day).values()
    return {each.participant: each.participant for each in held if each.kind in GENERATORS}


def _traders_on(day: date) -> dict[str, str]:
    return {each: each for each in stem.facilities_by_participant(day)}


def _window(opens_at: datetime, closes_at: datetime, at: datetime) -> tuple[list[Gate], str]:
    if at >= closes_at:
        return [Gate.CLOSED] * INTERVALS_PER_DAY, f"Submissions for this day closed at {show(closes_at)}."
    notice = f"Submissions for this day are open until {show(closes_at)}."
    if at < opens_at:
        notice = f"Submissions for this day open at {show(opens_at)}. You can prepare one now, and send it then."
    return [Gate.OPEN] * INTERVALS_PER_DAY, notice


def _earliest_standing(day: date, at: datetime) -> date:
    return max(day, wem_time.local(at).date() + 2 * DAY)


def _standing(kind: SubmissionKind, participant: str) -> dict[int, Submission]:
    """The newest for each weekday, and for every day, unless it has been withdrawn."""
    rows = submissions_of([participant]).filter(kind=kind, trading_date=None).reverse()
    newest = {row.weekday: row for row in rows}
    return {row.pk: row.record for row in newest.values() if row.withdrawn_at is None}


def _net_bilateral(participant: str, day: date) -> Guide:
    return Guide("Net Bilateral Position", "MWh", [net.get(participant, ZERO) for net in stem.bilateral_positions(day)])


def _bilateral_sheet(participant: str, day: date, at: datetime) -> Sheet:
    times = stem.timetable_for(day)
    gates, notice = _window(times.bilateral_opens_at, times.bilateral_closes_at, at)
    return Sheet(
        in_force=stem.bilateral_in_force(participant, day),
        standing=_standing(SubmissionKind.BILATERAL, participant),
        gates=gates,
        notice=f"{notice} {STANDING_HOURS}",
        hint="Give what you sell to each buyer, in MWh for each half-hour.",
        standing_from=_earliest_standing(day, at),
        limits={"sales": Limit(SUPPLY, [each.supply_mwh for each in stem.capabilities(participant, day)])},
        guides=[_net_bilateral(participant, day)],
        options={"buyers": [(each, each) for each in _traders_on(day)]},
    )


def _stem_sheet(participant: str, day: date, at: datetime) -> Sheet:
    gates, notice = _window(*stem.window_for(day), at)
    capabilities, limits = stem.capabilities(participant, day), facilities.price_limits_on(day)
    priced_day = day if stem.results_on(day) else day - DAY
    prices = [result.price for result in stem.results_on(priced_day) or []]
    return Sheet(
        in_force=stem.submission_in_force(participant, day),
        standing=_standing(SubmissionKind.STEM, participant),
        gates=gates,
        notice=f"{notice} {STANDING_HOURS}",
        hint=(
            "Give your whole portfolio's curves, in MWh for each half-hour: the auction allows for your bilateral "
            f"position. Prices run from {dollars(limits.minimum)} to {dollars(limits.maximum)}, or to "
            f"{dollars(limits.alternative_maximum)} for demand and for supply on liquid fuel."
        ),
        standing_from=_earliest_standing(day, at),
        limits={
            "supply": Limit(SUPPLY, [each.supply_mwh for each in capabilities]),
            "demand": Limit("Maximum Consumption Capability", [each.consumption_mwh for each in capabilities]),
        },
        guides=[_net_bilateral(participant, day), Guide(f"STEM price on {priced_day}", "$/MWh", prices)],
        options={"dual_fuel": sorted(capabilities[0].dual_fuel_mwh)},
    )


BILATERAL = Editor(
    name="bilateral",
    title="Bilateral submission",
    subject_field="participant",
    needs="a generator, as the seller makes this submission",
    history_route="wem-stem-position",
    subjects=sellers_on,
    usual_day=next_bilateral_day,
    sheet=_bilateral_sheet,
)
STEM = Editor(
    name="stem",
    title="STEM submission",
    subject_field="participant",
    needs="a facility",
    history_route="wem-stem-position",
    subjects=_traders_on,
    usual_day=next_stem_day,
    sheet=_stem_sheet,
)
