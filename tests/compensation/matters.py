"""One interval under stress, on the market of `tests.markets`.

COAL offers at $1,000 and GAS at $5,000, and SOUTH wants 160 MW. Left alone, COAL makes 250 MW, the line carries 100
and GAS makes 60. Directed to 180 MW, GAS turns the line to 20 MW northward, and COAL falls to 130.

GAS sends out 15 MWh and COAL 10. BETA's customers consume 20 MWh in NORTH, and ALPHA's 5 in SOUTH. SOUTH's earlier
prices were $10, $20 ... $100, so AMP is $90.
"""

import io
from datetime import timedelta
from decimal import Decimal

from apps.core.billing_time import DAY, day_start
from apps.core.market_time import INTERVAL
from apps.core.models import User
from apps.dispatch.models import Price
from apps.forecasting.models import ForecastKind
from apps.interventions.compensation import jobs
from apps.interventions.compensation.models import Matter
from apps.interventions.compensation.selectors.matters import current_entitlements
from apps.interventions.compensation.services import claiming
from apps.interventions.directions import services as directions
from apps.interventions.rules.compensation.claims import Item
from apps.metering.rules.writing import day_of_energy, nem12
from apps.metering.services import receiving, standing
from apps.settlements.amounts.services import settle_day
from apps.settlements.billing import selectors as billing
from apps.settlements.rules.lines import CHARGED
from tests import markets
from tests.billing import weeks
from tests.markets import FIRST_INTERVAL, LONG_AGO, NOW, SET_UP, TODAY

NOTIFIED_AT = day_start(TODAY + DAY)
THEN = {"at": NOW, "by": None}
LATER = {"at": NOTIFIED_AT, "by": None}
SOUTHERNERS = "CUSTOMERS2"


def user(name):
    return User.objects.get(username=name)


def tighten():
    markets.submit(markets.energy_bid("COAL", {1000: 400}), at=LONG_AGO)
    markets.submit(markets.energy_bid("GAS", {5000: 200}), at=LONG_AGO)
    markets.forecast(ForecastKind.DEMAND, "SOUTH", 160)


def direct(service="ENERGY", **options):
    tighten()
    event = directions.foresee("SOUTH", "security", "Voltage is low.", NOW, **THEN)
    directions.record_test(event, True, "A direction at the node would do.", **THEN)
    directions.direct(event, "GAS", service, 180, NOW, FIRST_INTERVAL, **options, **THEN)
    trade()
    directions.end_event(event, at=FIRST_INTERVAL, by=None)
    for count in range(1, 11):
        price = Price.objects.get(region="SOUTH", interval_end_at=FIRST_INTERVAL)
        price.pk, price.energy, price.interval_end_at = None, 10 * count, NOW - timedelta(days=20) + count * INTERVAL
        price.save()
    return settle()


def trade():
    standing.add_meter(SOUTHERNERS, connection_point="CP-GAS", participant="ALPHA", valid_from_at=LONG_AGO, **SET_UP)
    weeks.trade(metered=False)
    deliver(15, NOTIFIED_AT)


def deliver(gas_mwh, at, charging_mwh=0, day=TODAY):
    meters = [*weeks.UNIT_METERS.values(), weeks.CUSTOMERS, SOUTHERNERS]
    energy = dict.fromkeys([(nmi, suffix) for nmi in meters for suffix in ("B1", "E1")], 0)
    energy |= {(weeks.UNIT_METERS["GAS"], "B1"): gas_mwh, (weeks.UNIT_METERS["COAL"], "B1"): 10}
    energy |= {(weeks.CUSTOMERS, "E1"): 20, (SOUTHERNERS, "E1"): 5, (weeks.UNIT_METERS["BAT/1#A"], "E1"): charging_mwh}
    days = [day_of_energy(nmi, suffix, day, [mwh * 1e6] * 288) for (nmi, suffix), mwh in energy.items()]
    text = nem12(days, sender="MDP", receiver="NEMWEB", created_at=at)
    receiving.receive(io.BytesIO(text.encode()), "readings.csv", at=at, by=None)


def settle(at=NOTIFIED_AT):
    """Settles the day and runs the job until both are at rest. Gives the latest matter."""
    for _ in range(5):
        settle_day(TODAY, at=at)
        if not jobs.run_due(at):
            return Matter.objects.order_by("pk").last()
    raise AssertionError("The job never came to rest.")


def entitlement(participant):
    return current_entitlements().get(participant=participant)


def claim(participant, dollars, at=NOTIFIED_AT):
    items = [Item("Fuel", Decimal(dollars))]
    return claiming.lodge(entitlement(participant), items, "Invoices.", "The treasurer", at=at, by=None)


def charged(run):
    totals = {}
    for line in billing.lines_of(run):
        if line.kind in CHARGED and line.participant:
            key = (line.participant, line.kind.value)
            totals[key] = totals.get(key, 0) + line.amount
    return totals
