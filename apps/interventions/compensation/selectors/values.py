"""Published values: benchmarks, fair payment prices, and the participant compensation fund."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q

from apps.core.billing_time import week_start
from apps.core.money import ZERO
from apps.interventions.compensation.models import Benchmark, ClaimStage, Entitlement, FairPrice, FundYear, Matter
from apps.interventions.compensation.selectors.matters import claims, days_of
from apps.interventions.rules.compensation import suspension
from apps.interventions.rules.compensation.awards import Ground, MatterKind
from apps.settlements.billing import selectors as billing
from apps.settlements.ledger import selectors as ledger
from apps.settlements.rules.billing.calendar import RunKind
from apps.settlements.rules.lines import Account, Kind

YEAR = timedelta(days=365)


class BenchmarkValues(NamedTuple):
    benchmark: Benchmark
    energy_value: Decimal
    fcas_value: Decimal


class Fund(NamedTuple):
    """`committed` has been awarded, and is not yet on a final or revised statement."""

    balance: Decimal
    committed: Decimal
    years: list[FundYear]

    @property
    def available(self) -> Decimal:
        return self.balance - self.committed


def benchmark_costs(at: datetime) -> dict[tuple[str, str], Decimal]:
    """By region and fuel."""
    return {(each.region_id, each.fuel): each.cost for each in Benchmark.objects.at(at)}


def benchmark_schedule() -> list[BenchmarkValues]:
    return [
        BenchmarkValues(each, suspension.energy_value(each.cost), suspension.fcas_value(each.cost))
        for each in Benchmark.objects.order_by("region_id", "fuel", "-valid_from_at")
    ]


def fair_price(matter: Matter, service: str) -> Decimal | None:
    """The first price for a service that had not lapsed when the matter began (NER 3.15.7A(e), (e1))."""
    prices = FairPrice.objects.filter(service__iexact=service).order_by("published_at", "id")
    price = prices.filter(Q(matter=matter) | Q(published_at__gt=matter.start_at - YEAR)).first()
    return price.dollars_per_hour if price else None


def needs_price(entitlement: Entitlement) -> bool:
    """Whether it is for a service that has no fair payment price, and none that an expert has been asked for."""
    service = entitlement.award.other_service
    if not service or fair_price(entitlement.matter, service) is not None:
        return False
    awaited = claims().filter(ground=Ground.OTHER_SERVICE, stage=ClaimStage.REFERRED)
    return all(claim.entitlement.award.other_service.lower() != service.lower() for claim in awaited)


def fund() -> Fund:
    errors = Matter.objects.filter(kind=MatterKind.SCHEDULING_ERROR, compensation__gt=0)
    committed = sum((error.compensation - _billed(error) for error in errors), ZERO)
    balance = ledger.balances(Account.COMPENSATION_FUND).get(None, ZERO)
    return Fund(balance, committed, list(FundYear.objects.order_by("-start_date")))


def _billed(error: Matter) -> Decimal:
    """What has already left the fund's account for a scheduling error."""
    runs = [billing.last_issued(week) for week in {week_start(day) for day in days_of(error)}]
    lines = [line for run in runs if run and run.kind != RunKind.PRELIMINARY for line in billing.lines_of(run)]
    paid = [line for line in lines if line.participant and line.kind == Kind.COMPENSATION_FUND]
    return sum((line.amount for line in paid if line.detail == str(error)), ZERO)
