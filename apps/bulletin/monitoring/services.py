"""The regulator's findings, and their publication (NER 3.13.7(b), (d), (e))."""

from datetime import datetime

from apps.bulletin.documents import services as documents
from apps.bulletin.documents.models import DocumentVersion
from apps.bulletin.monitoring import selectors, writing
from apps.bulletin.monitoring.models import PriceReport, ReportState
from apps.bulletin.rules.monitoring.prices import Quarter
from apps.core import audit, market_time
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import User
from apps.core.products import Service
from apps.core.transactions import one_at_a_time
from apps.registration import disclosure

LONGEST_FINDING = 20_000
FINDINGS = {
    "factors": ("Describe the significant factors.", "3.13.7(d)(1)"),
    "rebidding": ("Say whether rebidding contributed.", "3.13.7(d)(2)"),
}


@one_at_a_time()
def record_findings(
    report: PriceReport, *, factors: str | None = None, rebidding: str | None = None, at: datetime, by: User
) -> None:
    """One that is left out stays as it was. What is already published changes only by publishing again."""
    given = {name: text for name, text in {"factors": factors, "rebidding": rebidding}.items() if text is not None}
    _check_lengths(given)
    PriceReport.objects.filter(pk=report.pk).update(**given)
    audit.record("price_report.edited", report, at=at, by=by, **given)


def obstacle_to_publishing(report: PriceReport, at: datetime) -> str:
    """Why it cannot be published now, whatever its findings; blank if it can."""
    if report.state == ReportState.LAPSED:
        return "The price was revised to $5,000 or less, so no report is called for."
    if not disclosure.is_public(report.trading_date, at):
        opens = market_time.show(disclosure.public_from(report.trading_date))
        return f"It names bids that are confidential until {opens} (NER 3.13.4(p))."
    return "" if report.gathered_at else "Its evidence is still being gathered."


@one_at_a_time()
def publish_report(report: PriceReport, *, at: datetime, by: User) -> DocumentVersion:
    """Publishing again makes a new version of the same document."""
    report = PriceReport.objects.select_for_update().get(pk=report.pk)
    if obstacle := obstacle_to_publishing(report, at):
        raise Refused(f"This report cannot be published. {obstacle}")
    if problems := [Problem(name, *need) for name, need in FINDINGS.items() if not getattr(report, name).strip()]:
        raise Invalid(problems)
    version = documents.publish(writing.price_report(report), key=f"price-report:{report.pk}", at=at, by=by)
    PriceReport.objects.filter(pk=report.pk).update(state=ReportState.PUBLISHED, document=version.document_id)
    audit.record("price_report.published", report, at=at, by=by, document=version.document_id)
    return version


@one_at_a_time()
def close_report(report: PriceReport, *, at: datetime, by: User) -> None:
    """An FCAS price needs a report only if it lasts, and far exceeds the spot price. The regulator judges that."""
    report = PriceReport.objects.select_for_update().get(pk=report.pk)
    if report.service == Service.ENERGY or report.state != ReportState.DRAFT:
        raise Refused("Only a draft on an FCAS price can be closed without a report (NER 3.13.7(d), (e)).")
    if not report.factors.strip():
        raise Invalid([Problem("factors", "Say why no report is called for.", "3.13.7(e)")])
    PriceReport.objects.filter(pk=report.pk).update(state=ReportState.CLOSED)
    audit.record("price_report.closed", report, at=at, by=by, reason=report.factors)


def publish_quarter(quarter: Quarter, findings: str, *, at: datetime, by: User) -> DocumentVersion:
    """It holds only prices, forecasts and regional totals, which are public already."""
    if not selectors.has_ended(quarter):
        raise Refused(f"{quarter.name} has not ended.")
    if not findings.strip():
        raise Invalid([Problem("findings", "Say why the variations occurred.", "3.13.7(b)(3)")])
    _check_lengths({"findings": findings})
    return documents.publish(writing.quarterly_report(quarter, findings), key=selectors.key_of(quarter), at=at, by=by)


def _check_lengths(texts: dict[str, str]) -> None:
    too_long = [name for name, text in texts.items() if len(text) > LONGEST_FINDING]
    if too_long:
        raise Invalid([Problem(name, f"Keep it to {LONGEST_FINDING:,} characters.") for name in too_long])
