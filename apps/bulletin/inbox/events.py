"""Alerts on things that happen once: a notice, or a colleague's rebid."""

from datetime import datetime

from django.urls import reverse

from apps.bidding.models import Bid, Method, Submission
from apps.bulletin.inbox import selectors, services
from apps.bulletin.rules.inbox.criteria import Kind
from apps.core import market_time
from apps.core.models import Notice
from apps.core.products import Service

MOST_BIDS_LISTED = 20


def tell_of_notices(numbers: list[int], at: datetime) -> None:
    """A notice for the whole market concerns every region. A user with two alerts that match is told once."""
    alerts = list(selectors.active_alerts(Kind.NOTICE).order_by("-by_email"))
    for notice in Notice.objects.filter(number__in=numbers).order_by("number") if alerts else ():
        subject, link = f"Notice {notice.number}: {notice.title}", reverse("notice", args=[notice.number])
        for alert in alerts:
            is_of_kind = alert.criteria.notice_kind in ("", notice.kind)
            is_for_region = not notice.region or alert.criteria.covers_region(notice.region)
            if is_of_kind and is_for_region and notice.issued_at >= alert.active_from_at:
                services.fire(alert, subject, notice.body, link, f"notice:{notice.number}", "", at)


def tell_of_rebids(submission_ids: list[int], at: datetime) -> None:
    """A colleague is another user of the participant, or one of its API tokens."""
    by_colleagues = Submission.objects.filter(pk__in=submission_ids, method__in=[Method.WEB, Method.API])
    for submission in by_colleagues.select_related("submitted_by").order_by("pk"):
        watching = selectors.active_alerts(Kind.REBID).filter(
            user__memberships__participant=submission.participant_id, active_from_at__lte=submission.submitted_at
        )
        alerts = [alert for alert in watching.order_by("-by_email") if alert.user != submission.submitted_by]
        rebids = submission.bids.filter(is_rebid=True).select_related("series").defer("ranges").order_by("pk")
        link, key = reverse("submission", args=[submission.pk]), f"rebid:{submission.pk}"
        for alert in alerts:
            if bids := [bid for bid in rebids if alert.criteria.covers_unit(bid.series.unit_id)]:
                services.fire(alert, *_wording(submission, bids), link, key, submission.participant_id, at)


def _wording(submission: Submission, bids: list[Bid]) -> tuple[str, str]:
    duids = ", ".join(dict.fromkeys(bid.series.unit_id for bid in bids))
    lines = [
        f"{bid.series.unit_id} {Service(bid.series.service).label.lower()} for {bid.trading_date}: {bid.reason}"
        for bid in bids[:MOST_BIDS_LISTED]
    ]
    who = submission.submitted_by or "A colleague"
    return f"{who} rebid {duids} at {market_time.show(submission.submitted_at)}", "\n".join(lines)
