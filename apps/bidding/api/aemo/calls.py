"""AEMO's five bidding calls."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django.db.models import Q, QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.bidding import selectors, services
from apps.bidding.api.aemo import protocol, queries
from apps.bidding.api.aemo.protocol import HEADERS, AemoReplySerializer, AemoView, envelope
from apps.bidding.api.views import sender_of
from apps.bidding.models import Bid, Status, Submission
from apps.bidding.rules.formats import files, json_reading, json_writing
from apps.core import clock, market_time, rates
from apps.core.access import allow, user_of
from apps.core.errors import Invalid, Problem, Refused
from apps.core.products import Service, UnitKind
from apps.registration.policies import members, members_and_operators

SUBMISSIONS_PER_MINUTE = 600
USUAL_DAYS, MOST_DAYS = 7, 90
MOST_SUBMISSIONS = 1000
LINK_BID = Q(series__service=Service.ENERGY, series__unit__kind=UnitKind.LINK)
SUBMISSION_LOOKUPS = {
    "fromTradingDate": "last_trading_date__gte",
    "toTradingDate": "first_trading_date__lte",
    "fromOfferTimeStamp": "submitted_at__gte",
    "referenceId": "reference_id__icontains",
    "comments": "comments__icontains",
    "transactionId": "transaction_id",
    "method": "method__iexact",
}


def described(*query: Any, **more: Any) -> Any:
    replies = {200: AemoReplySerializer, 422: AemoReplySerializer}
    return extend_schema(tags=["AEMO bidding"], parameters=[*HEADERS, *query], responses=replies, **more)


@allow(members)
class SubmitBids(AemoView):
    @described(request=OpenApiTypes.OBJECT)
    def post(self, request: Request) -> Response:
        """Submits energy, FCAS and network service bids. One fault refuses them all."""
        sender = sender_of(request, self.participant_id)
        rates.count(request, "submissions", SUBMISSIONS_PER_MINUTE)
        try:
            lodgement = json_reading.read(protocol.read_body(request), selectors.known_units(), sender.at)
        except Refused as refusal:
            lodgement = files.unreadable(refusal)
        try:
            submission = services.receive(sender, lodgement)
        except services.Rejected as rejected:
            submission = rejected.submission
        reply = {"transactionId": submission.transaction_id, "data": protocol.heading(submission)}
        return Response(reply | protocol.outcome(submission), status=200 if submission.status == Status.VALID else 422)


@allow(members_and_operators)
class GetBid(AemoView):
    @described(queries.BidQuery)
    def get(self, request: Request) -> Response:
        """One bid with its periods, as `getBids` names it. Of several made in one instant, the last."""
        query: dict[str, Any] = {"service": {"ENERGY", "MNSP"}} | queries.read(queries.BidQuery, request)
        day, stamp = query["tradingDate"], query["offerTimeStamp"]
        own = selectors.bids_visible_to(user_of(request)).filter(submission__participant=self.participant_id)
        for_the_day = Q(trading_date=day) | Q(pk__in=selectors.bids_in_force(day).values("pk"))
        sent = Q(submission__submitted_at__gte=stamp, submission__submitted_at__lt=queries.just_after(stamp))
        bids = own.filter(for_the_day, sent, _matching(query))
        if (newest := bids.first()) is None:
            raise Refused("No bid matches.")
        lists = _written((bid, day) for bid in bids.filter(submission=newest.submission).order_by("id"))
        singles = {key.removesuffix("s"): found[0] for key, found in lists.items()}
        return Response(envelope(protocol.heading(newest.submission) | lists | singles))


@allow(members_and_operators)
class GetBids(AemoView):
    @described(queries.BidsQuery)
    def get(self, request: Request) -> Response:
        """The bids in force on each day, without their periods."""
        query, user, now = queries.read(queries.BidsQuery, request), user_of(request), clock.now()
        wanted = Q(_matching(query), submission__participant=self.participant_id)
        rows = []
        for day in _days(query, market_time.trading_date_at(now)):
            shown = Q(pk__in=selectors.in_force_visible_to(user, day, now).values("pk"))
            if query["includeSuperseded"]:
                shown |= Q(trading_date=day)
            bids = selectors.bids_visible_to(user).filter(wanted, shown).select_related("series__unit")
            rows += [_summary(bid, day) for bid in bids.defer("ranges").order_by("series", "id")]
        return Response(envelope({"bids": rows}))


@allow(members_and_operators)
class GetSubmission(AemoView):
    @described(queries.SubmissionQuery)
    def get(self, request: Request) -> Response:
        """A submission with its bids as stored, or with the errors that refused it."""
        query = queries.read(queries.SubmissionQuery, request)
        if not query:
            raise Invalid([Problem("referenceId", "Give a referenceId or a transactionId.")])
        found = _own_submissions(self)
        if "transactionId" in query:
            found = found.filter(transaction_id=query["transactionId"])
        if "referenceId" in query:
            found = found.filter(reference_id=query["referenceId"])
        if (submission := found.filter(status=Status.VALID).first() or found.first()) is None:
            raise Refused("No submission matches.")
        lists = _written((bid, bid.trading_date) for bid in submission.bids.select_related("series").order_by("id"))
        return Response(envelope(protocol.heading(submission) | lists) | protocol.outcome(submission))


@allow(members_and_operators)
class GetSubmissions(AemoView):
    @described(queries.SubmissionsQuery)
    def get(self, request: Request) -> Response:
        """The newest 1,000 submissions that match, refused ones included."""
        query = queries.read(queries.SubmissionsQuery, request)
        lookups = {lookup: query[key] for key, lookup in SUBMISSION_LOOKUPS.items() if key in query}
        if "toOfferTimeStamp" in query:
            lookups["submitted_at__lt"] = queries.just_after(query["toOfferTimeStamp"])
        found = _own_submissions(self).filter(**lookups).defer("errors", "warnings")[:MOST_SUBMISSIONS]
        return Response(envelope({"submissions": [protocol.heading(submission) for submission in found]}))


def _own_submissions(view: AemoView) -> QuerySet[Submission]:
    return selectors.submissions_visible_to(user_of(view.request)).filter(participant=view.participant_id)


def _days(query: dict[str, Any], today: date) -> list[date]:
    first = query.get("fromTradingDate", today)
    span_days = (query["toTradingDate"] - first).days if "toTradingDate" in query else USUAL_DAYS
    if not 0 <= span_days <= MOST_DAYS:
        raise Invalid([Problem("toTradingDate", f"Give a day from {first} to {MOST_DAYS} days later.")])
    return [first + timedelta(days=ahead) for ahead in range(span_days + 1)]


def _matching(query: dict[str, Any]) -> Q:
    """A network service answers to its link's id or its interconnector's, and to the service MNSP."""
    matching = Q()
    if "duid" in query:
        names = queries.names_in(query["duid"])
        units = selectors.known_units()
        duids = [unit.duid for name, unit in units.items() if names & {name, (unit.interconnector or name).upper()}]
        matching &= Q(series__unit__in=duids)
    if "service" in query:
        named = Q(series__service__in=query["service"]) & ~LINK_BID
        matching &= named | LINK_BID if "MNSP" in query["service"] else named
    if "direction" in query:
        matching &= Q(series__direction=query["direction"])
    return matching


def _written(bids: Iterable[tuple[Bid, date]]) -> dict[str, Any]:
    return json_writing.write((bid.as_sent(day) for bid, day in bids), selectors.known_units(), dated_times=False)


def _summary(bid: Bid, day: date) -> dict[str, Any]:
    heading, series = protocol.heading(bid.submission), bid.series
    is_link_bid = series.unit.kind == UnitKind.LINK and series.service == Service.ENERGY
    summary = {key: heading[key] for key in ("referenceId", "transactionId", "offerTimeStamp")} | {
        "tradingDate": day,
        "duid": series.unit_id,
        "service": "MNSP" if is_link_bid else series.service,
        "direction": series.direction,
        "entryType": "REBID" if bid.is_rebid else "DAILY",
    }
    if bid.explanation:
        summary["rebidExplanation"] = json_writing.explanation(bid.explanation, dated_times=False)
    return summary
