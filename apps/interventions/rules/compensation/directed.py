"""Payment to directed participants (NER 3.15.7, 3.15.7A)."""

from collections.abc import Sequence
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.core.products import Service
from apps.interventions.rules.compensation.awards import INTERVALS_PER_HOUR, Award, Ground, Pool, Step, cents, pool_of
from apps.settlements.rules.amounts.series import written

PERCENTILE = 90


class Delivery(Frozen, frozen=True):
    """One interval under direction. Energy is net of consumption; FCAS is MW enabled for the interval's hours."""

    delivered_mwh: float
    what_if_mwh: float
    price: float
    loss_factor: float = 1.0

    @property
    def spot_amount(self) -> float:
        """What the extra earned."""
        return (self.delivered_mwh - self.what_if_mwh) * self.loss_factor * self.price


def percentile_rank(count: int) -> int:
    """Where AMP stands among so many prices in rising order, counting from zero."""
    return -(-count * PERCENTILE // 100) - 1


def for_market_service(
    participant: str, subject: str, service: Service, amp: Decimal, history: str, deliveries: Sequence[Delivery]
) -> Award:
    """DCP = AMP x DQ, and the market keeps what DQ earned. A direction that added nothing earns nothing."""
    delivered_mwh = sum(each.delivered_mwh for each in deliveries)
    what_if_mwh = sum(each.what_if_mwh for each in deliveries)
    extra_mwh = max(delivered_mwh - what_if_mwh, 0.0)
    spot_amount = sum(each.spot_amount for each in deliveries)
    dollars, retained = cents(float(amp) * extra_mwh), cents(spot_amount if extra_mwh else 0)
    quantity = written("{} delivered - {} without the direction = {} MWh", delivered_mwh, what_if_mwh, extra_mwh)
    steps = (
        Step("AMP, the 90th percentile price", f"${amp:,.2f}/MWh, from {history}"),
        Step("DQ, the directed quantity", quantity),
        Step("Compensation, 3.15.7(c)", written("AMP * DQ = {} * {}", float(amp), extra_mwh), dollars),
        Step("Kept by the market, 3.15.6(b)", "What DQ earned at each interval's price and loss factor", -retained),
    )
    pools = {pool_of(service): Decimal(1)}
    return Award(participant, Ground.DIRECTED, subject, steps, dollars, dollars, retained, pools=pools)


def for_other_service(
    participant: str, subject: str, service: str, dollars_per_hour: Decimal | None, deliveries: Sequence[Delivery]
) -> Award:
    """At the fair payment price, once an expert has set one. The unit keeps what its energy earned (NER 3.15.6(c))."""
    hours = len(deliveries) / INTERVALS_PER_HOUR
    dollars = cents(float(dollars_per_hour or 0) * hours)
    earned = cents(sum(each.spot_amount for each in deliveries))
    if dollars_per_hour is None:
        step = Step("Fair payment price, 3.15.7A", written("None is set yet for these {} hours", hours))
    else:
        working = written("${} an hour * {} hours", float(dollars_per_hour), hours)
        step = Step("Compensation at the fair payment price, 3.15.7A(d)", working, dollars)
    steps = (step, Step("Spot revenue, 3.15.6(c)", f"The unit keeps ${earned:,.2f} for its extra energy"))
    pools = {Pool.OTHER_SERVICES: Decimal(1)}
    ground = Ground.OTHER_SERVICE
    return Award(
        participant, ground, subject, steps, dollars, dollars, earned=earned, pools=pools, other_service=service
    )
