"""The operator's assumptions about demand, and participants' returns of demand side participation (NER 3.7D)."""

from datetime import datetime
from decimal import Decimal

import msgspec

from apps.core import audit, market_settings
from apps.core.errors import Invalid, Problem
from apps.core.frozen import Frozen
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.forecasting.models import DemandAssumptions, ResponseReturn
from apps.forecasting.rules.demand import Assumptions
from apps.forecasting.rules.plausibility import LARGEST_FLOW_OR_DEMAND_MW
from apps.forecasting.selectors import response
from apps.network import selectors as network
from apps.registration import selectors as registration

MOST_GROWTH_PERCENT = 20
MOST_RESPONSE_MW, MOST_RETURNS = 2000, 200


class Programme(Frozen, frozen=True):
    """Load that stops, or small plant that starts, at a price. With no price it responds only for reliability."""

    region: str
    name: str
    mw: float
    price: Decimal | None = None


@one_at_a_time()
def set_assumptions(region: str, assumptions: Assumptions, *, at: datetime, by: User | None) -> None:
    problems = _region_problems(region)
    if abs(assumptions.growth_percent_per_year or 0) > MOST_GROWTH_PERCENT:
        problems.append(Problem("growth_percent_per_year", f"Give a rate within ±{MOST_GROWTH_PERCENT}%."))
    if not 0 <= (assumptions.non_scheduled_mw or 0) <= LARGEST_FLOW_OR_DEMAND_MW:
        problems.append(Problem("non_scheduled_mw", f"Give 0 to {LARGEST_FLOW_OR_DEMAND_MW:,} MW."))
    if problems:
        raise Invalid(problems)
    figures = msgspec.structs.asdict(assumptions)
    DemandAssumptions.objects.create(region_id=region, made_at=at, **figures)
    audit.record("demand_assumptions.changed", region, at=at, by=by, **figures)


@one_at_a_time()
def lodge_return(participant_id: str, programme: Programme, *, at: datetime, by: User | None) -> ResponseReturn:
    """It replaces the participant's programme of the same name in the region."""
    if by is not None:
        registration.participant_traded_for(by, participant_id)
    held = response.returns_at(at).filter(participant=participant_id)
    held.filter(region=programme.region, name=programme.name).update(withdrawn_at=at)
    cap = market_settings.price_limits(at).cap
    problems = _region_problems(programme.region)
    if not 0 < programme.mw <= MOST_RESPONSE_MW:
        problems.append(Problem("mw", f"Give more than 0 MW, and at most {MOST_RESPONSE_MW:,}."))
    if not 0 <= (programme.price or 0) <= cap:
        problems.append(Problem("price", f"Give a price from $0 to the cap, ${cap:,.0f}, or leave it out."))
    if held.count() >= MOST_RETURNS:
        problems.append(Problem("name", f"A participant may have {MOST_RETURNS} programmes. Combine some."))
    if problems:
        raise Invalid(problems)
    audit.record("demand_response.lodged", participant_id, at=at, by=by, region=programme.region, name=programme.name)
    return ResponseReturn.objects.create(
        participant_id=participant_id,
        region_id=programme.region,
        name=programme.name,
        price=programme.price,
        mw=programme.mw,
        made_at=at,
    )


@one_at_a_time()
def withdraw_return(lodged: ResponseReturn, *, at: datetime, by: User) -> None:
    registration.participant_traded_for(by, lodged.participant_id)
    response.returns_at(at).filter(pk=lodged.pk).update(withdrawn_at=at)
    audit.record("demand_response.withdrawn", lodged.participant_id, at=at, by=by, name=lodged.name)


def _region_problems(region: str) -> list[Problem]:
    regions = network.region_ids()
    return [] if region in regions else [Problem("region", f"Choose from {', '.join(regions)}.")]
