"""Reads load following's submissions and results."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Q, QuerySet

from apps.wem.facilities import selectors as facilities
from apps.wem.lfas.models import LfasDay, LfasEntry, LfasSubmissionVersion, results_in
from apps.wem.rules import wem_time
from apps.wem.rules.lfas import timing
from apps.wem.rules.lfas.clearing import Direction
from apps.wem.rules.results import LfasResult
from apps.wem.rules.standing import PORTFOLIO, Facility
from apps.wem.rules.submissions import LfasSubmission


def providers_on(day: date) -> dict[str, Facility]:
    """The LFAS Facilities. The Balancing Portfolio is always one."""
    balancing = facilities.balancing_facilities_on(day)
    return {code: each for code, each in balancing.items() if each.provides_lfas or code == PORTFOLIO}


def has_portfolio(day: date) -> bool:
    """There is none on a day when no generator is in it."""
    return PORTFOLIO in facilities.balancing_facilities_on(day)


def quantities_on(day: date) -> dict[Direction, list[Decimal]]:
    """System Management's forecast (7B.1.4), or else the setting for peak or off-peak intervals."""
    forecast, settings = facilities.forecast_on(day), facilities.settings_on(day)
    usual = [settings["lfas_peak_mw" if wem_time.is_peak(n) else "lfas_off_peak_mw"] for n in wem_time.NUMBERS]
    given = {Direction.UP: forecast.lfas_up_mw, Direction.DOWN: forecast.lfas_down_mw}
    return {
        direction: [otherwise if mw is None else mw for mw, otherwise in zip(series, usual, strict=True)]
        for direction, series in given.items()
    }


def submissions() -> QuerySet[LfasSubmissionVersion]:
    """Newest first."""
    return LfasSubmissionVersion.objects.order_by("-pk")


def versions_for(day: date) -> QuerySet[LfasSubmissionVersion]:
    """All that may count on a day, oldest first."""
    standing = Q(standing_from__lte=day) & (Q(withdrawn_at=None) | Q(withdrawn_at__gte=timing.gates_of(day)[0]))
    return LfasSubmissionVersion.objects.filter(Q(trading_date=day) | standing).order_by("pk")


def lodged_for(facility: Facility, versions: Iterable[LfasSubmissionVersion]) -> list[timing.Lodged]:
    """A former owner's submissions do not count."""
    own = (row for row in versions if (row.facility, row.participant_id) == (facility.code, facility.participant))
    return [timing.Lodged(row.record, row.submitted_at, row.withdrawn_at) for row in own]


def offers_on(day: date) -> dict[str, timing.Offers]:
    versions = list(versions_for(day))
    return {code: timing.in_force(lodged_for(each, versions), day) for code, each in providers_on(day).items()}


def submission_in_force(facility: str, trading_date: date) -> LfasSubmission:
    ranges = timing.as_ranges(offers_on(trading_date).get(facility, []))
    return LfasSubmission(facility=facility, ranges=ranges, trading_date=trading_date)


def results_on(day: date) -> list[LfasResult | None]:
    """Final where the gate has closed, and else the latest forecast. None beyond the horizon."""
    found = LfasDay.objects.filter(pk=day).values_list("packed", flat=True)
    for packed in found:
        return list(results_in(bytes(packed)))
    return [None] * wem_time.INTERVALS_PER_DAY


def result_at(start: datetime) -> LfasResult | None:
    return results_on(wem_time.trading_date_at(start))[wem_time.number_at(start) - 1]


def entries_on(day: date) -> QuerySet[LfasEntry]:
    """Oldest first."""
    return LfasEntry.objects.filter(trading_date=day).order_by("pk")
