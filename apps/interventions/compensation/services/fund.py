"""Scheduling errors, and the participant compensation fund that pays for them (NER 3.8.24, 3.16)."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from apps.core import audit, market_time
from apps.core.billing_time import day_at, day_start
from apps.core.models import NoticeKind, User
from apps.core.money import ZERO, to_cents
from apps.core.notices import services as notices
from apps.core.transactions import one_at_a_time
from apps.interventions.compensation.models import FundYear, Matter, Watch
from apps.interventions.compensation.selectors import sources, values
from apps.interventions.compensation.services import entitling
from apps.interventions.compensation.services.common import LONGEST_TEXT, checked_dollars, refusal
from apps.interventions.rules.compensation import funding
from apps.interventions.rules.compensation.awards import Award, Ground, MatterKind, Step
from apps.registration.acting import check_operator, checked_line, checked_text
from apps.settlements.charges import services as charges
from apps.settlements.ledger import selectors as ledger
from apps.settlements.ledger.services import Leg, post
from apps.settlements.rules.lines import Account

LONGEST_ERROR = timedelta(days=366)
FINDERS = {
    "operator": "Declared by the operator (NER 3.8.24(a)(2))",
    "panel": "Found by the dispute resolution panel (NER 3.8.24(a)(1))",
}


def lock() -> None:
    """Makes whatever draws on the fund take turns."""
    Watch.objects.select_for_update().get_or_create(pk=1)


@one_at_a_time()
def declare_error(
    start_at: datetime, end_at: datetime, description: str, found_by: str = "operator", *, at: datetime, by: User | None
) -> Matter:
    """Lets those who were dispatched in the period claim. It changes no price (NER 3.8.24(b))."""
    check_operator(by)
    if found_by not in FINDERS:
        raise refusal(f"Choose from {', '.join(FINDERS)}.", "3.8.24(a)", "found_by")
    for field, instant in {"start_at": start_at, "end_at": end_at}.items():
        if not market_time.is_interval_end(instant):
            raise refusal("Give a multiple of five minutes.", "", field)
    if not start_at < end_at <= min(market_time.interval_containing(at), start_at + LONGEST_ERROR):
        raise refusal("It must end after it starts, within a year, and not in the future.", "3.8.24(a)", "end_at")
    if not sources.instructed_units(start_at, end_at):
        raise refusal("No scheduled plant was dispatched in that period.", "3.8.24(a)", "start_at")
    text = f"{FINDERS[found_by]}. {checked_text('description', description, LONGEST_TEXT)}"
    return _open(Matter(start_at=start_at, end_at=end_at, description=text), at, by)


def open_replaced(at: datetime) -> None:
    """An interval whose price was replaced for a manifestly incorrect input is a scheduling error."""
    for review in sources.replacements_without_matter():
        end_at, text = review.run.interval_end_at, "A manifestly incorrect input (NER 3.8.24(a)(3))."
        error = Matter(source_id=review.pk, start_at=end_at - market_time.INTERVAL, end_at=end_at, description=text)
        _open(error, at, None)


@one_at_a_time()
def _open(error: Matter, at: datetime, by: User | None) -> Matter:
    error.kind, error.opened_at = MatterKind.SCHEDULING_ERROR, at
    error.save()
    audit.record("compensation.error_declared", error, at=at, by=by)
    awards = [
        Award(participant, Ground.SCHEDULING_ERROR, "Scheduling error", (Step("Plant dispatched", ", ".join(duids)),))
        for participant, duids in sources.instructed_units(error.start_at, error.end_at).items()
    ]
    entitling.record(error, awards, funding.Footing(), "", at=at, by=by)
    return error


@one_at_a_time()
def fund_year(*, at: datetime, by: User | None) -> FundYear:
    """Levies this financial year's requirement over the rest of it. The timetable then does so each 1 July.

    Funding that begins during a year raises that part of the requirement.
    """
    check_operator(by)
    lock()
    start = funding.year_start(day_at(at))
    if FundYear.objects.filter(start_date=start).exists():
        raise refusal(f"The year from {start} is already funded.", "3.16.1(c)")
    start_at, end_at = day_start(start), day_start(date(start.year + 1, 7, 1))
    from_at = day_start(day_at(at))
    requirement = funding.fund_requirement(values.fund().available)
    levied = to_cents(requirement * (end_at - from_at).days / (end_at - start_at).days)
    year = FundYear.objects.create(start_date=start, requirement=requirement, levied=levied, levied_from_at=from_at)
    title = f"Participant compensation fund, year from {start}"
    if levied:
        charges.post(f"compensation-fund:{start}", funding.fund_levy(title, levied), from_at, end_at, at=at, by=by)
    audit.record("compensation.fund_levied", start, at=at, by=by, levied=levied)
    body = f"Generators will pay ${levied:,.2f} by 30 June, shared by energy sent out (NER 3.16.1(c))."
    notices.issue(NoticeKind.SETTLEMENTS, title, body, at=at, by=by)
    return year


@one_at_a_time()
def record_movement(dollars: Decimal, reference: str, *, at: datetime, by: User | None) -> None:
    """Money at the bank: an opening balance or interest, or if negative, tax or fees (NER 3.16.1(e), (f))."""
    check_operator(by)
    lock()
    dollars = checked_dollars("dollars", dollars, -max(values.fund().available, ZERO))
    reference = checked_line("reference", reference, 100)
    key = f"compensation-fund:{reference}"
    if not dollars:
        raise refusal("Give an amount other than zero.", "", "dollars")
    if ledger.postings().filter(key=key).exists():
        raise refusal("That reference has already been recorded.", "", "reference")
    legs = [Leg(Account.COMPENSATION_FUND, dollars), Leg(Account.BANK, -dollars)]
    post(key, f"Participant compensation fund: {reference}", legs, at=at)
    audit.record("compensation.fund_moved", reference, at=at, by=by, dollars=dollars)
