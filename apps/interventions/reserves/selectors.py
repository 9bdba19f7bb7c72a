from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import F, QuerySet, Sum

from apps.bidding import selectors as bidding
from apps.bidding.models import Bid
from apps.core import market_time
from apps.core.market_time import INTERVAL
from apps.core.models import User
from apps.core.money import ZERO
from apps.core.products import Direction, Service
from apps.interventions.reserves.models import Activation, Call, Contract, Stage
from apps.interventions.rules.reserves import costs
from apps.pasa.assessments import selectors as pasa
from apps.pasa.rules.adequacy.case import Term
from apps.registration import selectors as registration


def calls() -> QuerySet[Call]:
    return Call.objects.order_by("-pk")


def contracts_visible_to(user: User) -> QuerySet[Contract]:
    own = Contract.objects.filter(participant__in=registration.visible_participant_ids(user))
    return own.select_related("call").prefetch_related("activations", "pre_activations").order_by("-pk")


def activations() -> QuerySet[Activation]:
    """But for those that were called off before they began."""
    return Activation.objects.filter(start_at__lt=F("end_at")).select_related("contract__call").order_by("-pk")


def contracted_mw(call: Call, at: datetime) -> int:
    lasting = call.contracts.filter(stage=Stage.CONTRACTED, end_at__gt=at).filter(start_at__lt=F("end_at"))
    return lasting.aggregate(total=Sum("mw"))["total"] or 0


def declared_starts(call: Call, at: datetime) -> list[datetime]:
    """When each condition declared for the region begins. One that names no time begins with the call's term."""
    declared = [each for term in Term for each in pasa.declarations(term, at).filter(region=call.region_id)]
    spells = [each.content.get("spells") for each in declared]
    return [datetime.fromisoformat(each[0][0]) if each else call.start_at for each in spells]


def was_offered(duid: str, at: datetime) -> bool:
    """Whether any bid has made its generation available since 12 months ago (NER 3.20.3(g))."""
    since = market_time.trading_date_at(costs.years_after(at, -1))
    later = Bid.objects.filter(series__unit=duid, trading_date__gte=since)
    for bids in (bidding.bids_in_force(since, duids=[duid], at=at), later):
        generation = bids.filter(series__service=Service.ENERGY, series__direction=Direction.GEN)
        if any(part.max_avail_mw for bid in generation.iterator() for part in bid.ranges_on(bid.trading_date)):
            return True
    return False


def earliest_start(contract: Contract, at: datetime) -> datetime:
    ready_at = market_time.interval_ending_by(at + contract.lead_minutes * costs.MINUTE)
    return max(ready_at, contract.start_at)


def needs_pre_activation(contract: Contract) -> bool:
    return bool(contract.pre_activation_price) and all(each.is_used for each in contract.pre_activations.all())


class Ranked(NamedTuple):
    contract: Contract
    choice: costs.Choice
    latest_at: datetime  # for giving the instruction


def least_cost_order(region: str, mw: int, start_at: datetime, end_at: datetime, at: datetime) -> list[Ranked]:
    """The contracts that could start on time, cheapest first. Availability is already spent, and does not count."""
    held = Contract.objects.filter(call__region=region, stage=Stage.CONTRACTED, end_at__gte=end_at)
    busy = activations().filter(start_at__lt=end_at, end_at__gt=start_at).values("contract")
    free = held.exclude(pk__in=busy).prefetch_related("pre_activations")
    ready = {each.pk: each for each in free if earliest_start(each, at) <= start_at}
    options = [
        _option(each, each.pre_activation_price if needs_pre_activation(each) else ZERO) for each in ready.values()
    ]
    choices = costs.least_cost(options, mw, max(end_at - start_at, INTERVAL) // costs.MINUTE)
    return [Ranked(ready[each.id], each, start_at - ready[each.id].lead_minutes * costs.MINUTE) for each in choices]


def _option(contract: Contract, fixed_price: Decimal) -> costs.Option:
    return costs.Option(contract.pk, contract.mw, fixed_price, contract.usage_price, contract.longest_run_minutes)


def current_calls(at: datetime) -> list[tuple[Call, int]]:
    """Those whose terms have not ended, each with the MW under contract."""
    return [(call, contracted_mw(call, at)) for call in calls().filter(end_at__gt=at)]
