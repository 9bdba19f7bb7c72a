"""Saving and publishing the report on a direction (NER 3.13.6A(a))."""

from collections.abc import Mapping
from datetime import datetime

from apps.core import alerts, audit
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.market_time import show
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.interventions.directions import reports, selectors
from apps.interventions.directions.models import Act, Event, EventReport
from apps.interventions.directions.services import log

LONGEST_SECTION = 20_000


def report_alert(event: Event) -> str:
    return f"direction-report:{event.pk}"


def check_reportable(event: Event, at: datetime) -> None:
    if not event.directions.exists():
        raise Refused("No direction was issued, so there is nothing to report (NER 3.13.6A(a)).")
    if event.end_at is None or event.end_at > at:
        raise Refused("The report covers the whole intervention, which has not ended (NER 3.13.6A(a)(3)).")


@one_at_a_time()
def save_report(event: Event, sections: Mapping[str, str], *, at: datetime, by: User | None) -> EventReport:
    """Sections that are not given keep their saved or drafted text."""
    log.lock(event, by)
    check_reportable(event, at)
    if selectors.published_report(event):
        raise Conflict("The report has been published, and cannot be changed (NER 3.13.6A(a)).")
    for key, text in sections.items():
        if key not in reports.HEADINGS or len(text) > LONGEST_SECTION:
            raise Invalid([Problem(key, f"Give one of the report's sections, in {LONGEST_SECTION:,} characters.")])
    merged = reports.sections_of(event) | {key: text.strip() for key, text in sections.items()}
    audit.record("intervention.report_saved", event.pk, at=at, by=by)
    return EventReport.objects.update_or_create(event=event, defaults={"sections": merged})[0]


@one_at_a_time()
def publish_report(event: Event, sections: Mapping[str, str], *, at: datetime, by: User | None) -> EventReport:
    report = save_report(event, sections, at=at, by=by)
    if blank := [key for key, text in report.sections.items() if not text]:
        raise Invalid([Problem(key, "The report must cover this.", "3.13.6A(a)") for key in blank])
    if (public_at := selectors.reportable_from(event)) and at < public_at:
        raise Refused(f"It gives units' targets, which are confidential until {show(public_at)} (NER 3.13.4(q)).")
    report.published_at, event.remind_at = at, None
    report.save()
    event.save(update_fields=["remind_at"])
    alerts.withdraw(report_alert(event), at=at)
    text = f"The report on the direction in {event.region_id} from {show(event.start_at)} is published (NER 3.13.6A)."
    log.record(event, Act.REPORTED, text, at, by)
    log.announce(event, f"Report on the direction in {event.region_id}", text, at, by)
    return report
