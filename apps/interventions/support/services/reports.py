from datetime import datetime

import msgspec

from apps.core.models import NoticeKind, User
from apps.core.notices import services as notices
from apps.core.transactions import one_at_a_time
from apps.interventions.support.models import YearlyReport
from apps.interventions.support.selectors import reports
from apps.interventions.support.services.common import Done, done, refuse
from apps.registration.acting import check_operator


def publish(year: int, *, at: datetime, by: User | None) -> Done:
    """Publishes a financial year's quantities and costs, to the end of yesterday (NER 3.11.10, 3.13.5)."""
    check_operator(by)
    if year > reports.year_at(at):
        refuse("year", f"The year from 1 July {year} has not begun.")
    content = reports.compile_year(year, at)  # slow, so outside the transaction
    with one_at_a_time():
        report = YearlyReport.objects.create(year=year, content=msgspec.to_builtins(content), published_at=at)
        text = (
            f"To {content.last_date}, network support cost ${content.network_support_cost:,.2f}, "
            f"system restart ${content.system_restart_cost:,.2f} and frequency control ${content.fcas_cost:,.2f}."
        )
        notices.issue(NoticeKind.SETTLEMENTS, str(report), text, link=report.get_absolute_url(), at=at, by=by)
        return done("support.report_published", report, text, at, by)
