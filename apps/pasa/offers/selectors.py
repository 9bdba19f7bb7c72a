"""Medium-term offers as they stand, and the plant that they are for."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime

import msgspec
import numpy as np
from django.db.models import Max, QuerySet
from numpy.typing import NDArray

from apps.core import market_time
from apps.core.bulk import as_text
from apps.core.models import User
from apps.core.products import UnitKind
from apps.pasa.offers.models import OfferVersion
from apps.pasa.rules.reliability.offers import Offer, UnitOffer, sunday_of, values_on
from apps.registration import selectors as registration
from apps.registration.models import ClosureNotice, UnitRegistration
from apps.registration.rules.units import Fuel, Schedule


def offers_for(
    dates: Sequence[date], *, at: datetime, schedule: Schedule = Schedule.SCHEDULED, repeat_after: date | None = None
) -> dict[str, UnitOffer]:
    """By DUID, for every scheduled unit and link that is registered at `at` or is to be.

    A unit has nothing available before it is registered, after it ceases to be, or after its closure year.
    Past `repeat_after`, the last year of an offer stands in for any day or week that it leaves out.
    """
    ordinals = np.array([day.toordinal() for day in dates], dtype=np.int64)
    sundays = sorted({sunday_of(day) for day in dates})
    week_ordinals = np.array([sunday.toordinal() for sunday in sundays], dtype=np.int64)
    in_force, closures, offers = _in_force(at), closure_years(at), {}
    for duid, versions in registrations_by_unit(at, schedule).items():
        first = versions[0]
        offer = in_force.get((duid, first.participant_id), Offer())
        offered_mw = values_on(offer.availability_mw, ordinals, repeat_after)
        availability_mw = np.fmin(offered_mw, _capacity_mw(versions, ordinals))
        if duid in closures:
            availability_mw[ordinals > date(closures[duid], 12, 31).toordinal()] = 0
        limits_mwh = zip(sundays, values_on(offer.weekly_energy_mwh, week_ordinals, repeat_after).tolist(), strict=True)
        offers[duid] = UnitOffer(
            duid=duid,
            region=first.connection_point.region_id,
            kind=UnitKind(first.unit.kind),
            fuel=Fuel(first.unit.fuel),
            availability_mw=tuple(availability_mw.tolist()),
            weekly_energy_mwh={sunday: mwh for sunday, mwh in limits_mwh if mwh >= 0},
            is_assumed=bool(np.isnan(offered_mw).all()),
            forced_outage_percent=offer.forced_outage_percent,
        )
    return offers


def registrations_by_unit(at: datetime, schedule: Schedule = Schedule.SCHEDULED) -> dict[str, list[UnitRegistration]]:
    """Each unit's present and future registrations, earliest first."""
    versions = defaultdict(list)
    for version in registration.registrations_from(at).filter(schedule=schedule).select_related("connection_point"):
        versions[version.unit_id].append(version)
    return dict(sorted(versions.items()))


def units_of(participant_ids: Sequence[str], at: datetime) -> dict[str, UnitRegistration]:
    """The units for which these participants must offer: those that they hold, or will be the first to."""
    firsts = (versions[0] for versions in registrations_by_unit(at).values())
    return {first.unit_id: first for first in firsts if first.participant_id in participant_ids}


def producers_of(participant_ids: Sequence[str], at: datetime) -> list[str]:
    """Those of their units that can have a limit on the energy that they produce."""
    kinds = (UnitKind.GENERATOR, UnitKind.BIDIRECTIONAL)
    return [duid for duid, version in units_of(participant_ids, at).items() if version.unit.kind in kinds]


def capacities_of(participant_ids: Sequence[str], at: datetime) -> dict[str, int]:
    """The most that each of those units may offer: its largest registered capacity, now or to come."""
    return {
        duid: max(map(capacity_mw, versions))
        for duid, versions in registrations_by_unit(at).items()
        if versions[0].participant_id in participant_ids
    }


def capacity_mw(version: UnitRegistration) -> int:
    capability = version.validation_data
    return capability.load_mw if version.unit.kind == UnitKind.LOAD else capability.generation_mw


def closure_years(at: datetime) -> dict[str, int]:
    return dict(ClosureNotice.objects.filter(notified_at__lte=at).order_by("id").values_list("unit", "year"))


def versions_visible_to(user: User) -> QuerySet[OfferVersion]:
    """The newest first."""
    own = OfferVersion.objects.filter(participant__in=registration.visible_participant_ids(user))
    return own.select_related("submitted_by")


def latest_versions(at: datetime | None = None) -> QuerySet[OfferVersion]:
    """Each participant's last version for each unit."""
    made = (OfferVersion.objects.filter(submitted_at__lte=at) if at else OfferVersion.objects.all()).order_by()
    return OfferVersion.objects.filter(
        pk__in=made.values("unit", "participant").annotate(last=Max("id")).values("last")
    )


def standing_for(user: User, at: datetime) -> dict[str, OfferVersion]:
    """The offers in force that a user may read, by DUID."""
    units = units_of(registration.visible_participant_ids(user), at)
    return {
        version.unit_id: version
        for version in latest_versions(at).order_by("unit")
        if version.unit_id in units and units[version.unit_id].participant_id == version.participant_id
    }


def _in_force(at: datetime) -> dict[tuple[str, str], Offer]:
    rows = latest_versions(at).values_list("unit", "participant", as_text("content"))
    return {(duid, owner): msgspec.json.decode(content, type=Offer) for duid, owner, content in rows}


def _capacity_mw(versions: Sequence[UnitRegistration], ordinals: NDArray[np.int64]) -> NDArray[np.float64]:
    registered_mw = np.zeros(len(ordinals))
    for version in versions:
        held = ordinals >= market_time.trading_date_at(version.valid_from_at).toordinal()
        if version.valid_to_at:
            held &= ordinals < market_time.trading_date_at(version.valid_to_at).toordinal()
        registered_mw[held] = capacity_mw(version)
    return registered_mw
