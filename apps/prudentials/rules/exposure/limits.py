"""A participant's outstandings limit, prudential margin and maximum credit limit (NER 3.3.8)."""

from collections.abc import Mapping
from decimal import Decimal
from math import ceil

from apps.core.frozen import Frozen
from apps.core.money import ZERO, to_cents
from apps.prudentials.rules.exposure.method import Factors, Method

ROUND_UP_TO = 1000


class Trade(Frozen, frozen=True):
    """MWh a day in a region. `reallocated_mwh` is positive if the participant pays for it."""

    consumed_mwh: Decimal = ZERO
    sent_out_mwh: Decimal = ZERO
    reallocated_mwh: Decimal = ZERO


class RegionWorking(Frozen, frozen=True):
    """Dollars a day owed to the market: at the usual price, and as the limit and the margin allow for."""

    region: str
    trade: Trade
    factors: Factors
    typical: Decimal
    for_limit: Decimal
    for_margin: Decimal


class Limits(Frozen, frozen=True):
    """`other_daily` is FCAS, fees, residues and dollar reallocations, positive if the participant pays."""

    outstandings_limit: Decimal
    prudential_margin: Decimal
    typical_daily: Decimal
    other_daily: Decimal
    method: Method
    regions: tuple[RegionWorking, ...]


def determine(
    trades: Mapping[str, Trade], other_daily: Decimal, factors: Mapping[str, Factors], method: Method
) -> Limits:
    """Neither the margin (3.3.8(k1)) nor its sum with the outstandings limit is ever negative."""
    regions = tuple(_work(region, trades[region], factors[region], method) for region in sorted(trades))
    other_daily = to_cents(other_daily)
    margin = _round_up(method.reaction_days * sum((row.for_margin for row in regions), other_daily))
    limit = _round_up(method.outstandings_days * sum((row.for_limit for row in regions), other_daily))
    margin = max(margin, ZERO)
    typical = sum((row.typical for row in regions), other_daily)
    return Limits(max(limit, ZERO - margin), margin, typical, other_daily, method, regions)


def _work(region: str, trade: Trade, factors: Factors, method: Method) -> RegionWorking:
    """A net buyer is stressed by volatility. A net seller gets no credit for it."""
    net_mwh = (trade.consumed_mwh - trade.sent_out_mwh) * method.with_gst + trade.reallocated_mwh
    typical = to_cents(net_mwh * factors.price)
    for_limit = max(typical, to_cents(typical * factors.limit_volatility))
    for_margin = max(typical, to_cents(typical * factors.margin_volatility))
    return RegionWorking(region, trade, factors, typical, for_limit, for_margin)


def _round_up(dollars: Decimal) -> Decimal:
    return ZERO + ceil(dollars / ROUND_UP_TO) * ROUND_UP_TO
