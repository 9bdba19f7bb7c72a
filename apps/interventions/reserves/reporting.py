"""The figures that are published about reserves (NER 3.20.6)."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from statistics import fmean

from apps.core.billing_time import day_at, day_start
from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL
from apps.core.money import ZERO
from apps.core.products import Service
from apps.dispatch.rules.intervention.what_if import physical_prices
from apps.interventions.directions.selectors import what_if
from apps.interventions.reserves import selectors
from apps.interventions.reserves.models import Activation, Contract
from apps.registration import selectors as registration
from apps.registration.rules.categories import Category
from apps.settlements.billing import selectors as billing
from apps.settlements.billing.models import StatementLine
from apps.settlements.rules.lines import Kind

FIRST_MONTH = 7
INTERVAL_HOURS = 5 / 60


class Outcome(Frozen, frozen=True):
    """A region over an activation, with every intervention then in force and with none. Prices are means."""

    region: str
    generation_change_mwh: float
    price_with: float
    price_without: float


class WeekCost(Frozen, frozen=True):
    """A region's week as last issued, before GST. What is paid equals what is kept and recovered, over all regions."""

    week_start_date: date
    region: str
    paid: Decimal
    trading_amounts_kept: Decimal
    from_customers: Decimal
    from_bidirectional_providers: Decimal


class Year(Frozen, frozen=True):
    financial_year: str
    contracts: int
    activations: int
    paid: Decimal
    trading_amounts_kept: Decimal
    recovered: Decimal


def outcomes(activation: Activation) -> list[Outcome]:
    by_region = defaultdict(list)
    for index in range((activation.end_at - activation.start_at) // INTERVAL):
        if both := what_if(activation.start_at + (index + 1) * INTERVAL):
            for region, price in physical_prices(both.physical_case, both.physical).items():
                without = both.without.regions[region]
                change_mwh = (both.physical.regions[region].generation_mw - without.generation_mw) * INTERVAL_HOURS
                by_region[region].append(Outcome(region, change_mwh, price, without.prices[Service.ENERGY]))
    return [
        Outcome(
            region,
            round(sum(each.generation_change_mwh for each in intervals), 3),
            round(fmean(each.price_with for each in intervals), 2),
            round(fmean(each.price_without for each in intervals), 2),
        )
        for region, intervals in sorted(by_region.items())
    ]


def weekly_costs() -> list[WeekCost]:
    """For the weeks whose final statements are issued, newest first (NER 3.20.6(b))."""
    lines = StatementLine.objects.filter(detail__startswith="Reserve contract ")
    lines = lines.filter(kind__in=[Kind.RESERVE_PAYMENT, Kind.INTERVENTION_AMOUNT, Kind.RESERVE_RECOVERY])
    found = []
    for week in sorted(set(lines.values_list("statement__run__week_start_date", flat=True)), reverse=True):
        if not billing.is_billed(week):
            continue
        totals: dict[str, dict[str, Decimal]] = defaultdict(lambda: defaultdict(lambda: ZERO))
        issued = lines.filter(statement__run=billing.last_issued(week))
        for participant, kind, region, amount in issued.values_list(
            "statement__participant", "kind", "region", "amount"
        ):
            totals[region][_category(participant, week) if kind == Kind.RESERVE_RECOVERY else kind] += amount
        for region, total in sorted(totals.items()):
            received = (
                total[key] for key in (Kind.INTERVENTION_AMOUNT, Category.CUSTOMER, Category.BIDIRECTIONAL_PROVIDER)
            )
            found.append(WeekCost(week, region, total[Kind.RESERVE_PAYMENT], *(ZERO - each for each in received)))
    return found


def _category(participant: str, week: date) -> Category:
    held = registration.categories_at(participant, day_start(week))
    is_storage_alone = Category.BIDIRECTIONAL_PROVIDER in held and Category.CUSTOMER not in held
    return Category.BIDIRECTIONAL_PROVIDER if is_storage_alone else Category.CUSTOMER


def years(weeks: list[WeekCost]) -> list[Year]:
    """Each financial year in which reserve was contracted, used or paid for (NER 3.20.6(c))."""
    contracted = [_year_of(day_at(at)) for at in Contract.objects.values_list("contracted_at", flat=True) if at]
    used = [_year_of(day) for day in selectors.activations().values_list("first_date", flat=True)]
    rows = []
    for year in sorted({*contracted, *used, *(_year_of(week.week_start_date) for week in weeks)}, reverse=True):
        own = [week for week in weeks if _year_of(week.week_start_date) == year]
        paid, kept = sum((week.paid for week in own), ZERO), sum((week.trading_amounts_kept for week in own), ZERO)
        recovered = sum((week.from_customers + week.from_bidirectional_providers for week in own), ZERO)
        rows.append(Year(year, contracted.count(year), used.count(year), paid, kept, recovered))
    return rows


def _year_of(day: date) -> str:
    first = day.year - (day.month < FIRST_MONTH)
    return f"{first}-{(first + 1) % 100:02}"
