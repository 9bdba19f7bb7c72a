"""Emission factors (NER 3.13.14(l), (o))."""

from datetime import date, datetime

from django.db import transaction

from apps.bulletin.history.models import EmissionFactor
from apps.bulletin.history.selectors.plant import PRODUCERS
from apps.core import audit
from apps.core.errors import Invalid, Problem
from apps.core.market_time import EARLIEST_YEAR, LATEST_YEAR
from apps.core.models import User
from apps.registration.applications.unit_reviews import HIGHEST_EMISSION_FACTOR
from apps.registration.models import Unit

LONGEST_SOURCE = 200


@transaction.atomic
def set_factor(
    duid: str, tonnes_per_mwh: float, source: str, from_date: date, *, at: datetime, by: User | None
) -> EmissionFactor:
    """Adds a version. The index of every day from `from_date` follows it at once."""
    problems = []
    if not Unit.objects.filter(duid=duid, kind__in=PRODUCERS).exists():
        problems.append(Problem("duid", f"No generating or bi-directional unit has the DUID {duid}."))
    if not 0 <= tonnes_per_mwh <= HIGHEST_EMISSION_FACTOR:
        problems.append(Problem("tonnes_per_mwh", f"Give 0 to {HIGHEST_EMISSION_FACTOR} tonnes per MWh."))
    if not source.strip() or len(source) > LONGEST_SOURCE:
        problems.append(Problem("source", f"Name the source in 1 to {LONGEST_SOURCE} characters.", "3.13.14(i)(2)"))
    if not EARLIEST_YEAR <= from_date.year <= LATEST_YEAR:
        problems.append(Problem("from_date", f"Give a day in the years {EARLIEST_YEAR} to {LATEST_YEAR}."))
    if problems:
        raise Invalid(problems)
    facts = {"tonnes_per_mwh": tonnes_per_mwh, "source": source.strip(), "from_date": from_date}
    audit.record("emission_factor.set", duid, at=at, by=by, **facts)
    return EmissionFactor.objects.create(unit_id=duid, entered_at=at, entered_by=by, **facts)
