"""Posts each day's payments, measures tests' flows, and publishes the yearly report."""

from datetime import datetime

from apps.core.market_time import INTERVAL
from apps.interventions.support.models import Agreement
from apps.interventions.support.selectors.programmes import unmeasured
from apps.interventions.support.selectors.reports import is_due, year_at
from apps.interventions.support.services import paying, programmes, reports


def run_due(at: datetime) -> bool:
    if agreement := Agreement.objects.filter(posting_due_at__lte=at).order_by("posting_due_at").first():
        paying.post_due(agreement.pk, at)
    elif is_due(year_at(at) - 1):
        reports.publish(year_at(at) - 1, at=at, by=None)
    else:
        return any(programmes.measure(stage, at) for stage in unmeasured().filter(measured_to_at__lte=at - INTERVAL))
    return True
