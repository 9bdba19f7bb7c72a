"""Determines prudential settings, and tells each participant how (NER 3.3.8(i) to (n))."""

from collections import defaultdict
from datetime import datetime
from decimal import Decimal

import msgspec
from django.urls import reverse

from apps.core import audit, market_settings
from apps.core.billing_time import DAY, day_at
from apps.core.errors import Invalid, Problem, Refused
from apps.core.market_time import show
from apps.core.models import NoticeKind, User
from apps.core.money import ZERO
from apps.core.notices import services as notices
from apps.core.transactions import one_at_a_time
from apps.network.selectors import region_ids
from apps.prudentials.credit.services import checks, requirements
from apps.prudentials.exposure.models import Determination, Estimate, RegionChoice
from apps.prudentials.exposure.selectors import market, regions, usage
from apps.prudentials.rules.credit.deadlines import after_a_business_day
from apps.prudentials.rules.exposure.accruals import Usage
from apps.prudentials.rules.exposure.back_test import review_gap
from apps.prudentials.rules.exposure.limits import Limits, Trade, determine
from apps.registration import acting
from apps.registration.messages import tell_participant
from apps.settlements.reallocations import selectors as reallocations

REVIEWS_PER_TURN = 25


class Basis:
    """All that the method reads, gathered once for any number of participants."""

    def __init__(self, at: datetime) -> None:
        self.method, today = market.method_at(at), day_at(at)
        self.usages, self.factors = usage.usages(at, self.method), regions.factors(today, self.method)
        self.reallocated_mwh: dict[str, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        self.reallocated_dollars: dict[str, Decimal] = defaultdict(Decimal)
        days = self.method.outstandings_days + self.method.reaction_days
        for deals in reallocations.on_days(today + DAY, today + DAY * days).values():
            for deal in deals:
                for name, sign in ((deal.debited, 1), (deal.credited, -1)):
                    self.reallocated_mwh[name][deal.region] += sign * sum(deal.energy_mwh, ZERO) / days
                    self.reallocated_dollars[name] += sign * sum(deal.dollars, ZERO) / days

    @property
    def participants(self) -> list[str]:
        """Those with anything to go on."""
        return sorted({*self.usages, *self.reallocated_dollars})

    def usage_of(self, name: str) -> Usage:
        return self.usages.get(name, Usage())

    def limits(self, name: str) -> Limits:
        own = self.usage_of(name)
        trades = dict(own.trades)
        for region, mwh in self.reallocated_mwh.get(name, {}).items():
            if mwh:
                trades[region] = msgspec.structs.replace(trades.get(region, Trade()), reallocated_mwh=round(mwh, 3))
        return determine(trades, own.other_daily + self.reallocated_dollars.get(name, ZERO), self.factors, self.method)


def _latest(participant_id: str) -> Determination | None:
    return Determination.objects.filter(participant=participant_id).order_by("-version").first()


def review(participant_id: str, reason: str, *, at: datetime, by: User | None) -> Determination:
    """A first determination applies at once, and a change after a business day."""
    acting.check_operator(by)
    made = _determine(participant_id, Basis(at), acting.checked_line("reason", reason), at, by)
    requirements.watch(at)
    return made


def review_all(reason: str, *, at: datetime, by: User | None) -> list[Determination]:
    acting.check_operator(by)
    basis, reason = Basis(at), acting.checked_line("reason", reason)
    made = [_determine(name, basis, reason, at, by) for name in basis.participants]
    requirements.watch(at)
    return made


def review_due(at: datetime) -> bool:
    """Makes the timetable's next few reviews, and says whether there were any."""
    basis = Basis(at)
    names = sorted({*basis.participants, *Determination.objects.values_list("participant", flat=True).distinct()})
    due = [(name, reason) for name in names if (reason := _reason_for_review(name, basis, at))]
    for name, reason in due[:REVIEWS_PER_TURN]:
        _determine(name, basis, reason, at, None)
    if due:
        requirements.watch(at)
    return bool(due)


def _reason_for_review(name: str, basis: Basis, at: datetime) -> str:
    last = _latest(name)
    if last is None:
        return "First determination"
    if last.limits.method != basis.method:
        return "The settlement calendar or a number of the method has changed"
    return "Regular review" if at >= last.made_at + review_gap(last.days_sampled, basis.method) else ""


@one_at_a_time()
def _determine(name: str, basis: Basis, reason: str, at: datetime, by: User | None) -> Determination:
    acting.lock_participant(name)
    last, limits = _latest(name), basis.limits(name)
    made = Determination(
        participant_id=name,
        version=last.version + 1 if last else 1,
        effective_at=after_a_business_day(at) if last else at,
        outstandings_limit=limits.outstandings_limit,
        prudential_margin=limits.prudential_margin,
        agreed_increase=ZERO,
        typical_daily=limits.typical_daily,
        days_sampled=basis.usage_of(name).days_sampled,
        working=msgspec.to_builtins(limits),
    )
    return _notify(made, reason, at, by)


@one_at_a_time()
def agree_increase(participant_id: str, amount: Decimal, *, at: datetime, by: User | None) -> Determination:
    """Raises the latest settings at the participant's wish, at once and until the next review (NER 3.3.13(a)(1))."""
    checks.acts_for(by, participant_id)
    acting.lock_participant(participant_id)
    checks.money(amount)
    made = _latest(participant_id)
    if made is None:
        raise Refused(f"{participant_id} has no maximum credit limit yet. The operator must first determine one.")
    made.pk, made._state.adding, made.version, made.effective_at = None, True, made.version + 1, at
    made.outstandings_limit += amount
    made.agreed_increase += amount
    _notify(made, f"An increase of ${amount:,.2f} was agreed", at, by)
    requirements.watch(at)
    return made


def _notify(made: Determination, reason: str, at: datetime, by: User | None) -> Determination:
    made.reason, made.made_at, name = reason, at, made.participant_id
    made.save()
    audit.record("credit_limit.determined", name, at=at, by=by, version=made.version, limit=made.credit_limit)
    subject = f"{name}'s maximum credit limit is ${made.credit_limit:,.0f} from {show(made.effective_at)}"
    link = f"{reverse('credit-limits', args=[name])}?version={made.version}"
    tell_participant(name, subject, _working(made), link, f"credit-limit:{made.version}", at)
    return made


def _working(made: Determination) -> str:
    limits = made.limits
    rows = [
        f"{row.region}: {row.trade.consumed_mwh:,.1f} MWh consumed, {row.trade.sent_out_mwh:,.1f} sent out and "
        f"{row.trade.reallocated_mwh:,.1f} reallocated a day, at ${row.factors.price:,.2f}, with volatility factors of "
        f"{row.factors.limit_volatility:.2f} and {row.factors.margin_volatility:.2f}."
        for row in limits.regions
    ]
    return "\n".join(
        [
            f"{made.reason}.",
            *rows,
            f"Other amounts: ${limits.other_daily:,.2f} a day.",
            f"Outstandings limit, for {limits.method.outstandings_days} days: ${made.outstandings_limit:,.0f}.",
            f"Prudential margin, for {limits.method.reaction_days} days: ${made.prudential_margin:,.0f}.",
        ]
    )


def _check_region(region: str) -> None:
    if region not in region_ids():
        raise Invalid([Problem("region", f"Choose from {', '.join(region_ids())}.")])


def estimate_trade(
    participant_id: str, region: str, consumed_mwh: Decimal, sent_out_mwh: Decimal, *, at: datetime, by: User | None
) -> Determination:
    """Records a newcomer's likely MWh a day in a region, and reviews its settings."""
    acting.check_operator(by)
    _check_region(region)
    with one_at_a_time():
        acting.lock_participant(participant_id)
        energy = {"consumed_mwh": consumed_mwh, "sent_out_mwh": sent_out_mwh}
        Estimate.objects.create(participant_id=participant_id, region_id=region, made_at=at, **energy)
        audit.record("trade.estimated", participant_id, at=at, by=by, region=region, **energy)
    return review(participant_id, f"The operator estimated its trade in {region}", at=at, by=by)


@one_at_a_time()
def choose_for_region(region: str, *, at: datetime, by: User | None, **figures: Decimal | None) -> RegionChoice:
    """Replaces the region's chosen figures. Later reviews use them; scheduled prices apply at once (NER 3.3.17)."""
    acting.check_operator(by)
    _check_region(region)
    limits = market_settings.price_limits(at)
    if (figures.get("high_price") or ZERO) > limits.cap:
        raise Invalid([Problem("high_price", f"The market price cap is ${limits.cap:,.0f}.", "3.3.17(c)")])
    if (figures.get("low_price") or ZERO) < limits.floor:
        raise Invalid([Problem("low_price", f"The market floor price is {limits.floor:,.0f}.", "3.3.17(c)")])
    before = regions.scheduled_prices(at)[region]
    choice = RegionChoice.objects.create(region_id=region, made_at=at, **figures)
    audit.record("credit_factors.chosen", region, at=at, by=by, **figures)
    high, low = regions.scheduled_prices(at)[region]
    if (high, low) != before:
        body = f"From now the scheduled high price is {high:,.2f} $/MWh, and the low price {low:,.2f} (NER 3.3.17)."
        notices.issue(NoticeKind.SETTLEMENTS, f"Scheduled prices for {region}", body, at=at, by=by, region=region)
    return choice
