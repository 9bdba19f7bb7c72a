"""A financial year's quantities and costs (NER 3.11.10, 3.13.5)."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal

import msgspec
from django.db.models import Exists, Q

from apps.core.billing_time import DAY, day_at, day_start
from apps.core.frozen import Frozen
from apps.core.money import ZERO, to_cents
from apps.interventions.rules.support.tendering import HOURS_PER_YEAR
from apps.interventions.support.models import Agreement, DayPayment, Need, SupportKind, YearlyReport
from apps.interventions.support.selectors import agreements
from apps.settlements.amounts import selectors as settled
from apps.settlements.rules.lines import Kind

JULY = 7


class FacilityCost(Frozen, frozen=True):
    """3.13.5(b), (c)."""

    facility: str
    service: str
    region: str
    quantity: int
    measure: str
    cost: Decimal


class RestartCost(Frozen, frozen=True):
    """3.11.10(a). With no sub-network it is a region's total. Use covers enabling, usage and testing."""

    region: str
    sub_network: str
    estimated_availability: Decimal
    estimated_use: Decimal
    availability: Decimal
    use: Decimal


class RestartProcess(Frozen, frozen=True):
    """3.11.10(b)."""

    sub_network: str
    sought: int
    acquired: int
    measure: str
    process: str


class Content(Frozen, frozen=True):
    last_date: date
    network_support_cost: Decimal
    system_restart_cost: Decimal
    fcas_cost: Decimal
    facilities: tuple[FacilityCost, ...]
    restart_costs: tuple[RestartCost, ...]
    restart_processes: tuple[RestartProcess, ...]


def year_at(at: datetime) -> int:
    day = day_at(at)
    return day.year if day.month >= JULY else day.year - 1


def is_due(year: int) -> bool:
    """Whether a need's term fell in this finished year, and no report on it has been published since."""
    start_at, end_at = day_start(date(year, JULY, 1)), day_start(date(year + 1, JULY, 1))
    published = YearlyReport.objects.filter(year=year, published_at__gte=end_at)
    return Need.objects.filter(~Exists(published), start_at__lt=end_at, end_at__gt=start_at).exists()


def content_of(report: YearlyReport) -> Content:
    return msgspec.convert(report.content, Content)


def compile_year(year: int, at: datetime) -> Content:
    first, last = date(year, JULY, 1), min(date(year + 1, JULY, 1), day_at(at)) - DAY
    in_year = Q(start_at__lt=day_start(date(year + 1, JULY, 1)), end_at__gt=day_start(first))
    paid = {
        each: list(each.payments.filter(day__range=(first, last))) for each in agreements.everyones().filter(in_year)
    }
    restart = {each: days for each, days in paid.items() if not each.tender.need.is_network_support}
    facilities = tuple(_facility(each, days) for each, days in paid.items() if each not in restart)
    lines = (line for day in settled.latest_days(first, last) for line in settled.lines_of(day))
    return Content(
        last,
        _total(each.cost for each in facilities),
        _total(day.total for days in restart.values() for day in days),
        _total(line.amount for line in lines if line.kind == Kind.FCAS_PAYMENT),
        facilities,
        tuple(_restart_costs(restart)),
        tuple(map(_process, Need.objects.filter(in_year, kind=SupportKind.SYSTEM_RESTART))),
    )


def _total(amounts: Iterable[Decimal]) -> Decimal:
    return to_cents(sum(amounts, ZERO))


def _facility(agreement: Agreement, days: list[DayPayment]) -> FacilityCost:
    tender, need = agreement.tender, agreement.tender.need
    cost = _total(day.total for day in days)
    return FacilityCost(tender.facility, need.service, need.region_id, tender.quantity, need.measure, cost)


def _restart_costs(paid: dict[Agreement, list[DayPayment]]) -> Iterator[RestartCost]:
    places: dict[tuple[str, str], list[Agreement]] = {}
    for agreement in paid:
        for sub_network in ("", agreement.tender.need.location):
            places.setdefault((agreement.tender.need.region_id, sub_network), []).append(agreement)
    for (region, sub_network), group in sorted(places.items()):
        standing_by = _total(each.tender.standing_terms.availability * HOURS_PER_YEAR for each in group)
        estimated_use = _total(each.tender.annual_cost for each in group) - standing_by
        days = [day for each in group for day in paid[each]]
        availability = _total(day.availability for day in days)
        use = _total(day.total for day in days) - availability
        yield RestartCost(region, sub_network, standing_by, estimated_use, availability, use)


def _process(need: Need) -> RestartProcess:
    acquired = sum(need.tenders.filter(agreement__isnull=False).values_list("quantity", flat=True))
    how = f"Open tender, closing on {day_at(need.closes_at)}." if need.closes_at else "No tenders were invited."
    return RestartProcess(
        need.location, need.quantity, acquired, need.measure, f"{how} {need.outcome or 'Not complete.'}"
    )
