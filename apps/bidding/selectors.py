"""The bids in force, and their history."""

from collections.abc import Collection
from datetime import date, datetime

from django.db.models import (
    BigIntegerField,
    BooleanField,
    Case,
    Exists,
    ExpressionWrapper,
    F,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    TextField,
    Value,
    When,
)
from django.db.models.functions import Coalesce, Greatest, NullIf

from apps.bidding.models import Bid, BidSeries, CommitmentNotice, Method, RebidRecord, Submission
from apps.bidding.rules.formats.vocabulary import KnownUnit
from apps.core import market_time
from apps.core.models import User
from apps.core.products import UnitKind
from apps.registration import selectors as registration
from apps.registration.models import Unit, UnitRegistration


def bids_in_force(
    trading_date: date, *, duids: Collection[str] | None = None, at: datetime | None = None
) -> QuerySet[Bid]:
    """Each series' bid for a day (NER 3.8.9): its own or a default, whichever came later, or else its last bid.

    Only the bids of the unit's owner count: the owner at `at`, or at the end of the day. Read a bid's periods
    with `Bid.ranges_on`, since fixed loading does not roll over.
    """
    at = at or market_time.last_interval_start(trading_date)
    owners = UnitRegistration.objects.filter(unit=OuterRef("unit"), valid_from_at__lte=at).order_by("-valid_from_at")
    series = BidSeries.objects.all() if duids is None else BidSeries.objects.filter(unit__in=duids)
    return _in_force(series.alias(owner=Subquery(owners.values("participant")[:1])), OuterRef("owner"), trading_date)


def own_bids_in_force(participant_id: str, trading_date: date, duids: Collection[str]) -> QuerySet[Bid]:
    """As `bids_in_force`, and quicker, for units that the participant is known to own."""
    return _in_force(BidSeries.objects.filter(unit__in=duids), participant_id, trading_date)


def _in_force(series: QuerySet[BidSeries], owner: str | OuterRef, trading_date: date) -> QuerySet[Bid]:
    owned = Bid.objects.filter(series=OuterRef("pk"), submission__participant=owner)
    owned = owned.filter(trading_date__lte=trading_date).order_by("-trading_date", "-version")
    daily = owned.filter(is_default=False)
    defaults = owned.filter(Q(default_ends_date=None) | Q(default_ends_date__gt=trading_date), is_default=True)
    later = Greatest(_first_id(daily.filter(trading_date=trading_date)), _first_id(defaults))
    latest = Coalesce(NullIf(later, 0, output_field=BigIntegerField()), _first_id(daily))
    ids = series.annotate(latest=latest).values("latest")
    return Bid.objects.filter(pk__in=ids).select_related("series", "submission").order_by("series")


def _first_id(bids: QuerySet[Bid]) -> Coalesce:
    return Coalesce(Subquery(bids.values("pk")[:1]), 0, output_field=BigIntegerField())


def bids_visible_to(user: User) -> QuerySet[Bid]:
    """Every version that a user may read, newest first."""
    own = Bid.objects.filter(submission__participant__in=registration.visible_participant_ids(user))
    return own.select_related("series", "submission__submitted_by").order_by("-id")


def in_force_visible_to(
    user: User, trading_date: date, at: datetime, *, duids: Collection[str] | None = None
) -> QuerySet[Bid]:
    """The bids in force that a user may read. If a unit changes hands later today, each owner has one."""
    participants = registration.visible_participant_ids(user)
    if duids is None:
        duids = set(UnitRegistration.objects.filter(participant__in=participants).values_list("unit", flat=True))
    in_force = Q(pk__in=bids_in_force(trading_date, duids=duids).values("pk"))
    if trading_date == market_time.trading_date_at(at):
        in_force |= Q(pk__in=bids_in_force(trading_date, duids=duids, at=at).values("pk"))
    own = Bid.objects.filter(in_force, submission__participant__in=participants)
    return own.select_related("series", "submission").order_by("series", "id")


def submissions_visible_to(user: User) -> QuerySet[Submission]:
    """Accepted and refused, newest first."""
    own = Submission.objects.filter(participant__in=registration.visible_participant_ids(user))
    return own.select_related("submitted_by").order_by("-id")


def defaults_visible_to(user: User, at: datetime) -> QuerySet[Bid]:
    """The default bids that stand today or will stand later."""
    today = market_time.trading_date_at(at)
    lasts = Q(default_ends_date=None) | Q(default_ends_date__gt=Greatest("trading_date", Value(today)))
    return bids_visible_to(user).filter(lasts, is_default=True).order_by("series", "trading_date")


def late_rebids_visible_to(user: User) -> QuerySet[Bid]:
    """People's late rebids, each with whether its record `is_complete` (NER 3.8.22(ca))."""
    complete = Exists(RebidRecord.objects.filter(bid=OuterRef("pk"))) | Q(~Q(conditions=""), aware_at__isnull=False)
    late = bids_visible_to(user).filter(is_late=True).exclude(submission__method=Method.AUTOMATIC)
    return late.annotate(is_complete=ExpressionWrapper(complete, BooleanField())).defer("ranges")


def notices_visible_to(user: User) -> QuerySet[CommitmentNotice]:
    """A user's own notices, and everyone's changes of mind (NER 3.8.17(i), 3.8.18(f)), with reasons kept private."""
    own = Q(participant__in=registration.visible_participant_ids(user))
    notices = CommitmentNotice.objects.filter(own | Q(replaces__isnull=False) | Q(withdrawn_at__isnull=False))
    reason = Case(When(own, then="reason"), default=Value(""), output_field=TextField())
    return notices.annotate(shown_reason=reason).order_by("-id")


def known_units() -> dict[str, KnownUnit]:
    """Every unit there has been, by its DUID in capitals."""
    links = UnitRegistration.objects.filter(connection_point__region=F("unit__interconnector__to_region"))
    exporting = set(links.values_list("unit", flat=True))
    return {
        duid.upper(): KnownUnit(duid, UnitKind(kind), interconnector, duid in exporting)
        for duid, kind, interconnector in Unit.objects.values_list("duid", "kind", "interconnector")
    }
