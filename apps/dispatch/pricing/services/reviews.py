"""Intervals that may have had a manifestly incorrect input (NER 3.9.2B)."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from django.db.models import Q
from django.urls import reverse

from apps.core import alerts, audit, market_time, notices
from apps.core.errors import Invalid, Problem
from apps.core.market_time import INTERVAL
from apps.core.models import User
from apps.core.transactions import hold_prices_and_notices, one_at_a_time
from apps.dispatch.models import DispatchRun, Flow
from apps.dispatch.pricing import selectors
from apps.dispatch.pricing.models import PriceReview, ReviewOutcome
from apps.dispatch.rules.pricing import screening
from apps.dispatch.rules.pricing.trails import Trails
from apps.registration.acting import check_operator, checked_text

TIME_TO_REPLACE = timedelta(minutes=30)
LONGEST_REASON = 500
LONGEST_REPORT = 5000
ALERT = "price-review"
SETTINGS = ("review_price_dollars", "review_price_multiple", "review_flow_mw")


def screen(run: DispatchRun, before: Trails, after: Trails, settings: Mapping[str, Decimal]) -> None:
    """Compares the engine's prices with the last interval's. Flows are read only if a price has jumped."""
    if all(key in settings for key in SETTINGS):
        dollars, multiple, flow_mw = (settings[key] for key in SETTINGS)
        limits = screening.Thresholds(dollars, multiple, float(flow_mw))
        if grounds := list(_grounds(run.interval_end_at, before, after, limits)):
            _open(run, " ".join(grounds), at=run.ran_at, by=None)


def _grounds(interval_end: datetime, before: Trails, after: Trails, limits: screening.Thresholds) -> Iterator[str]:
    for region in sorted(before.keys() & after.keys()):
        old, new = before[region].dispatched.energy, after[region].dispatched.energy
        if screening.is_price_jump(old, new, limits) and (
            evidence := screening.flow_evidence(_flow_changes(region, interval_end), limits)
        ):
            yield f"{region} went from ${old:,.2f} to ${new:,.2f}, and {evidence}."


def _flow_changes(region: str, interval_end: datetime) -> list[screening.FlowChange]:
    flows = Flow.objects.filter(Q(interconnector__from_region=region) | Q(interconnector__to_region=region))
    before, after = (
        dict(flows.filter(interval_end_at=end).values_list("interconnector", "flow_mw"))
        for end in (interval_end - INTERVAL, interval_end)
    )
    return [screening.FlowChange(line, before[line], after[line]) for line in sorted(before.keys() & after.keys())]


@one_at_a_time()
def flag(interval_end: datetime, reason: str, *, at: datetime, by: User | None) -> PriceReview:
    """Makes an interval subject to review because the one before it was (NER 3.9.2B(c))."""
    check_operator(by)
    run = DispatchRun.objects.select_for_update(no_key=True).filter(interval_end_at=interval_end).first()
    if run is None:
        raise _refusal("That interval has not been dispatched.", "(c)")
    if PriceReview.objects.filter(run=run).exists():
        raise _refusal("That interval is, or has been, subject to review.", "(c)")
    if not PriceReview.objects.filter(run__interval_end_at=interval_end - INTERVAL).exists():
        raise _refusal("The interval before it was not subject to review.", "(c)")
    check_in_time(run, at)
    return _open(run, checked_text("reason", reason, LONGEST_REASON), at=at, by=by)


@one_at_a_time()
def accept(interval_end: datetime, reason: str, *, at: datetime, by: User | None) -> PriceReview:
    """Finds that the inputs were sound, which makes the prices firm (NER 3.9.2B(d))."""
    check_operator(by)
    review = (
        selectors.pending_reviews().select_for_update(of=["self"]).filter(run__interval_end_at=interval_end).first()
    )
    if review is None:
        raise _refusal("That interval is not under review.", "(d)")
    check_in_time(review.run, at)
    _decide(review, ReviewOutcome.ACCEPTED, checked_text("reason", reason, LONGEST_REASON), at, by)
    _announce(review, "Prices stand for", review.reason, at, by)
    return review


@one_at_a_time()
def lapse(review: PriceReview, *, at: datetime) -> None:
    """Prices that nobody replaced in time are firm (NER 3.9.2B(f))."""
    if selectors.pending_reviews().select_for_update(of=["self"]).filter(pk=review.pk).first():
        _decide(review, ReviewOutcome.LAPSED, "No incorrect input was found within 30 minutes.", at, None)
        _announce(review, "Prices stand for", review.reason, at, None)


def subject_to_review(run: DispatchRun, *, at: datetime, by: User | None) -> PriceReview:
    """The review that a replacement needs. If dispatch flagged nothing, the operator's own flag opens it."""
    check_operator(by)
    DispatchRun.objects.select_for_update(no_key=True).get(pk=run.pk)
    review = PriceReview.objects.select_for_update().filter(run=run).first()
    if review is None:
        return _open(run, "The operator found an incorrect input.", at=at, by=by)
    if review.outcome in (ReviewOutcome.ACCEPTED, ReviewOutcome.LAPSED):
        raise _refusal("The market has been told that these prices stand.", "(d)")
    return review


def check_last_is_correct(run: DispatchRun, at: datetime) -> None:
    """An interval that may yet be replaced is not known to be the last correct one (NER 3.9.2B(e)(1))."""
    last_end = run.interval_end_at - INTERVAL
    if selectors.pending_reviews().filter(run__interval_end_at=last_end, deadline_at__gte=at).exists():
        raise _refusal(f"First accept or replace the prices of {market_time.show(last_end)}.", "(e)")


def record_replacement(review: PriceReview, reason: str, *, at: datetime, by: User | None) -> None:
    """Closes the review, and asks for the report."""
    _decide(review, ReviewOutcome.REPLACED, reason, at, by)
    message = f"Publish the report on the prices replaced for {market_time.show(review.run.interval_end_at)}."
    alerts.raise_alert(f"{ALERT}-report-{review.pk}", message, at=at, link=reverse("price-desk"))


@one_at_a_time()
def report(
    interval_end: datetime, findings: str, was_correct: bool, prevention: str, *, at: datetime, by: User | None
) -> PriceReview:
    """Publishes why prices were replaced, whether that was right, and what will be done (NER 3.9.2B(g))."""
    check_operator(by)
    replaced = selectors.reviews().select_for_update(of=["self"]).filter(outcome=ReviewOutcome.REPLACED)
    review = replaced.filter(run__interval_end_at=interval_end, reported_at=None).first()
    if review is None:
        raise _refusal("That interval has no replacement that awaits a report.", "(g)")
    review.findings = checked_text("findings", findings, LONGEST_REPORT)
    review.prevention = checked_text("prevention", prevention, LONGEST_REPORT)
    review.was_correct, review.reported_at = was_correct, at
    review.save()
    audit.record("price_review.reported", market_time.show(interval_end), at=at, by=by)
    alerts.withdraw(f"{ALERT}-report-{review.pk}", at=at)
    verdict = f"The determination was {'correct' if was_correct else 'not correct'}."
    _announce(review, "Report on the prices of", f"{review.findings}\n\n{verdict}\n\n{review.prevention}", at, by)
    return review


def check_in_time(run: DispatchRun, at: datetime) -> None:
    deadline_at = run.ran_at + TIME_TO_REPLACE
    if at > deadline_at:
        raise _refusal(f"These prices could be replaced only until {market_time.show(deadline_at)}.", "(f)")


def _open(run: DispatchRun, grounds: str, *, at: datetime, by: User | None) -> PriceReview:
    review = PriceReview.objects.create(run=run, grounds=grounds, deadline_at=run.ran_at + TIME_TO_REPLACE)
    shown, deadline = market_time.show(run.interval_end_at), market_time.show(review.deadline_at)
    audit.record("price_review.opened", shown, at=at, by=by, grounds=grounds)
    _announce(review, "Prices under review for", f"{grounds} They stand unless replaced by {deadline}.", at, by)
    alerts.raise_alert(ALERT, f"Review the prices of {shown} by {deadline}.", at=at, link=reverse("price-desk"))
    return review


def _decide(review: PriceReview, outcome: ReviewOutcome, reason: str, at: datetime, by: User | None) -> None:
    hold_prices_and_notices()  # before the alert, which dispatch raises while it holds them
    review.outcome, review.reason, review.decided_at = outcome, reason, at
    review.save()
    audit.record(f"price_review.{outcome}", market_time.show(review.run.interval_end_at), at=at, by=by)
    if not selectors.pending_reviews().exists():
        alerts.withdraw(ALERT, at=at)


def _announce(review: PriceReview, lead: str, body: str, at: datetime, by: User | None) -> None:
    title = f"{lead} {market_time.show(review.run.interval_end_at)}"
    notices.issue(notices.NoticeKind.PRICES, title, body, link=review.get_absolute_url(), at=at, by=by)


def _refusal(detail: str, paragraph: str) -> Invalid:
    return Invalid([Problem("interval_end", detail, f"3.9.2B{paragraph}")])
