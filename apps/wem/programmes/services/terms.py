"""Changes a programme's prices (6.11A) or its given data."""

from datetime import date, datetime

from apps.core import audit
from apps.core.errors import Invalid, Problem
from apps.core.frozen import pack
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration import selectors as registration
from apps.wem.facilities import selectors as facilities
from apps.wem.programmes import selectors
from apps.wem.programmes.models import ProgrammeTerms
from apps.wem.rules import wem_time
from apps.wem.rules.programmes import order, terms

FURTHEST_AHEAD = 366 * wem_time.DAY


def first_open_day(at: datetime) -> date:
    """The first trading day whose merit order is still to be determined."""
    return order.last_day_due(at) + wem_time.DAY


def set_terms(facility: str, change: terms.Terms, from_day: date, *, at: datetime, by: User | None) -> ProgrammeTerms:
    """A trader may set its own programme's prices, and the operator anything."""
    with one_at_a_time():
        _check_day(from_day, at)
        _check_right(facility, change, from_day, by)
        highest_price = facilities.price_limits_on(from_day).alternative_maximum
        if problems := terms.problems_in(change, selectors.terms_on(from_day)[facility], highest_price):
            raise Invalid(problems)
        audit.record("wem_programme_terms.set", facility, at=at, by=by, from_day=from_day, **change.stated)
        return ProgrammeTerms.objects.create(
            facility=facility, from_day=from_day, packed=pack(change), set_at=at, set_by=by
        )


def _check_day(from_day: date, at: datetime) -> None:
    earliest = first_open_day(at)
    if from_day < earliest:
        detail = f"A day's terms are fixed at 17:00 WEM time on the day before. The earliest open day is {earliest}."
        raise Invalid([Problem("from_day", detail, "WEM 6.12.1(a)")])
    if from_day > earliest + FURTHEST_AHEAD:
        raise Invalid([Problem("from_day", "Choose a day within a year.")])


def _check_right(facility: str, change: terms.Terms, day: date, by: User | None) -> None:
    programme = selectors.programmes_on(day).get(facility)
    traded_for = None if by is None or by.is_operator else registration.trading_participant_ids(by)
    if programme is None or (traded_for is not None and programme.participant not in traded_for):
        whose = "" if traded_for is None else ", and for which you trade"
        detail = f"Choose a demand side programme that is registered on {day}{whose}."
        raise Invalid([Problem("facility", detail, "WEM 6.11A.1")])
    given = [name for name in terms.GIVEN if name in change.stated]
    if given and traded_for is not None:
        raise Invalid([Problem(name, "Only the operator sets this.") for name in given])
