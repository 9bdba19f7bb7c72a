"""Facilities. Each process keeps them until the market's revision changes."""

from datetime import date
from functools import lru_cache

from django.db.models import QuerySet

from apps.core.models import User
from apps.registration.selectors import visible_participant_ids
from apps.wem.facilities.models import FacilityApplication, FacilityVersion
from apps.wem.facilities.selectors.market import opening
from apps.wem.rules.facilities import register
from apps.wem.rules.standing import Facility


def facilities_on(day: date) -> dict[str, Facility]:
    """By code, in order. The portfolio's generators are here, and the portfolio is not."""
    market = opening()
    return dict(_facilities(market.revision, day)) if market else {}


def balancing_facilities_on(day: date) -> dict[str, Facility]:
    """Generators outside the Balancing Portfolio, and the portfolio as one facility if it has any."""
    market = opening()
    return dict(_balancing(market.revision, day)) if market else {}


def latest_facilities(day: date) -> dict[str, Facility]:
    """Those registered on a day, and the first version of those that are still to come."""
    found = {}
    for code, timeline in timelines().items():
        coming = (timeline[from_day] for from_day in sorted(timeline) if from_day > day)
        if facility := register.version_on(timeline, day) or next(filter(None, coming), None):
            found[code] = facility
    return found


def timelines() -> dict[str, register.Timeline]:
    market = opening()
    return _timelines(market.revision) if market else {}


def versions_for(user: User, code: str) -> QuerySet[FacilityVersion]:
    return FacilityVersion.objects.filter(code=code, participant__in=visible_participant_ids(user)).order_by("-id")


def applications_for(user: User) -> QuerySet[FacilityApplication]:
    return FacilityApplication.objects.filter(participant__in=visible_participant_ids(user)).order_by("-id")


@lru_cache(maxsize=4)
def _timelines(revision: str) -> dict[str, register.Timeline]:
    versions = FacilityVersion.objects.order_by("id")
    return register.timelines((version.from_day, version.facility, version.retires) for version in versions)


@lru_cache(maxsize=128)
def _facilities(revision: str, day: date) -> dict[str, Facility]:
    held = (register.version_on(timeline, day) for timeline in _timelines(revision).values())
    return {facility.code: facility for facility in held if facility}


@lru_cache(maxsize=128)
def _balancing(revision: str, day: date) -> dict[str, Facility]:
    return register.balancing_facilities(_facilities(revision, day).values())
