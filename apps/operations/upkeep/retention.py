"""How long the market's own tables are kept. A table comes before those that it refers to."""

from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef, Q

from apps.bidding.models import Bid
from apps.bulletin.inbox.models import EmailState
from apps.bulletin.rules.reports.catalogue import Kind
from apps.core import clock, market_time
from apps.core.models import Notice
from apps.core.retention import BOUNDED, FOR_GOOD, WITH_ITS_PARENT, days, history, wall_days
from apps.dispatch.predispatch.models import Resolution
from apps.operations.archives.models import JobStatus
from apps.operations.upkeep import lasting
from apps.pasa.offers.models import OfferVersion
from apps.pasa.reliability.models import Study

FIVE_MINUTE_FORECAST_DAYS, HALF_HOUR_FORECAST_DAYS = 35, 400
MAIL_DAYS, IMPORT_DAYS = 30, 90


def _bid_is_replaced(cutoff: datetime) -> Q:
    """A bid rolls over until the next, and a default stands until it is ended, however old either is."""
    day = market_time.trading_date_at(cutoff)
    is_later = Q(trading_date__gt=OuterRef("trading_date")) | Q(
        trading_date=OuterRef("trading_date"), version__gt=OuterRef("version")
    )
    own = Bid.objects.filter(series=OuterRef("series"), submission__participant=OuterRef("submission__participant"))
    successors = own.filter(is_later, is_default=False, trading_date__lte=day)
    is_replaced = Q(Exists(successors), is_default=False) | Q(is_default=True, default_ends_date__lte=day)
    return is_replaced & Q(submission__submitted_at__lt=cutoff)


def _forecast_run_is_stale(cutoff: datetime) -> Q:
    longer = timedelta(days=HALF_HOUR_FORECAST_DAYS - FIVE_MINUTE_FORECAST_DAYS)
    return Q(resolution=Resolution.FIVE_MINUTE) | Q(due_at__lt=cutoff - longer)


def _file_has_no_notice(cutoff: datetime) -> Q:
    """A notice that is still held would be published again."""
    return ~Q(Exists(Notice.objects.filter(pk=OuterRef("source"))), kind=Kind.NOTICE)


def _offer_is_replaced(cutoff: datetime) -> Q:
    own = OfferVersion.objects.filter(unit=OuterRef("unit"), participant=OuterRef("participant"))
    return Q(Exists(own.filter(number__gt=OuterRef("number"), submitted_at__lt=cutoff)))


def _study_is_replaced(cutoff: datetime) -> Q:
    later = Study.objects.filter(kind=OuterRef("kind"), published_at__gt=OuterRef("finished_at"), pk__gt=OuterRef("pk"))
    return Q(Exists(later))


def _is_simulated(cutoff: datetime) -> Q:
    """For what may have been supplied long after its date."""
    return Q() if clock.state().sandbox else Q(pk=None)


# `upkeep.runs` removes a run with all of these, and `apps.core.trail` removes audit entries.
WITH_A_RUN = """dispatch.DispatchRun dispatch.RunRecord dispatch.Price dispatch.PriceRevision dispatch.RegionDispatch
    dispatch.Flow dispatch.UnitDispatch dispatch.ResidueTally intervention.WhatIfRun pricing.PricingBasis
    pricing.PriceReview amounts.KeptRun monitoring.FollowedRevision core.AuditEntry"""
WITH_A_FORECAST = "predispatch.PredispatchRecord predispatch.SensitivityRecord predispatch.ForecastChange"

RETENTION = {
    **{f"{app}.{name}": FOR_GOOD for app, names in lasting.FOR_GOOD.items() for name in names.split()},
    **{f"{app}.{name}": BOUNDED for app, names in lasting.BOUNDED.items() for name in names.split()},
    **dict.fromkeys([*WITH_A_RUN.split(), *WITH_A_FORECAST.split()], WITH_ITS_PARENT),
    "sessions.Session": wall_days(0, "expire_date"),
    "security.Attempt": wall_days(0, "lapses_on_wall_at"),
    "inbox.Email": wall_days(MAIL_DAYS, "queued_on_wall_at", only=lambda _: ~Q(state=EmailState.WAITING)),
    "archives.ImportJob": wall_days(
        IMPORT_DAYS, "created_at", only=lambda _: Q(status__in=[JobStatus.DONE, JobStatus.FAILED])
    ),
    "predispatch.PredispatchRun": days(FIVE_MINUTE_FORECAST_DAYS, "due_at", only=_forecast_run_is_stale),
    "bidding.RebidRecord": history("recorded_at"),
    "bidding.Bid": history("trading_date", only=_bid_is_replaced),
    "bidding.Submission": history("submitted_at"),
    "forecasting.Forecast": history("last_interval_end_at", only=lambda cutoff: Q(made_at__lt=cutoff)),
    "forecasting.PlantAvailability": history("to_at", only=lambda cutoff: Q(made_at__lt=cutoff)),
    "forecasting.History": history("trading_date", extra_days=3 * 365, only=_is_simulated),
    "dispatch.DepartureStep": history("departure__ended_at", only=lambda cutoff: Q(at__lt=cutoff)),
    "dispatch.Departure": history("ended_at"),
    "dispatch.Invocation": history("valid_to_at"),
    "network.Outage": history("end_at"),
    "pasa.OfferVersion": history("submitted_at", only=_offer_is_replaced),
    "pasa.Assessment": history("run_at"),
    "pasa.Study": history("finished_at", extra_days=2 * 365, only=_study_is_replaced),
    "metering.ChannelDay": history("day", extra_days=42, only=lambda cutoff: Q(delivery__received_at__lt=cutoff)),
    "metering.DayStamp": history("day", extra_days=42, only=lambda cutoff: Q(delivery__received_at__lt=cutoff)),
    "metering.Delivery": history("received_at", extra_days=42),
    "contributions.DailyDeviation": history("day__trading_date", extra_days=366),
    "contributions.SampledDay": history("trading_date", extra_days=366),
    "exposure.RegionDay": history("day", extra_days=3660),
    "exposure.DailyPosition": history("day"),
    "defaults.LimitCheck": history("date"),
    "bids.DaySummary": history("trading_date"),
    "congestion.ConstraintInterval": history("interval_end_at"),
    "congestion.MispricedInterval": history("interval_end_at"),
    "congestion.ViolatedLimit": history("interval_end_at"),
    "congestion.ConstraintDay": history("trading_date"),
    "congestion.MispricedDay": history("trading_date"),
    "history.Summary": history("start_at"),
    "history.SummarisedDay": history("trading_date"),
    "history.NonScheduledGeneration": history("interval_end_at"),
    "monitoring.Comparison": history("interval_end_at"),
    "monitoring.PriceReport": history("interval_end_at", only=lambda _: Q(document=None)),
    "core.Notice": history("issued_at"),
    "core.Message": history("sent_at"),
    "core.Alert": history("acknowledged_at"),
    "reports.Publication": history("subject_at", only=_file_has_no_notice),
}
