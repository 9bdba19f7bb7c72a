"""Reads a day's input from metering, dispatch and the registers."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import msgspec
from django.db.models import Count, Max, QuerySet
from django.db.models.functions import Coalesce

from apps.core.billing_time import DAY, day_start, first_and_last_interval
from apps.core.frozen import unpack
from apps.core.models import Setting
from apps.core.products import Service, UnitKind
from apps.core.transactions import snapshot
from apps.dispatch.models import Price, RunRecord, UnitDispatch
from apps.metering.rules.energy import MeteredPoint
from apps.metering.selectors import energy as metering
from apps.registration import suspensions
from apps.registration.models import CategoryRegistration, Unit
from apps.registration.rules.categories import Category
from apps.settlements.amounts.models import KeptRun, RegionProvider
from apps.settlements.charges import selectors as charges
from apps.settlements.contributions import selectors as contributions
from apps.settlements.reallocations import selectors as reallocations
from apps.settlements.rules.amounts import fees
from apps.settlements.rules.amounts.inputs import DayInput, PricedInterval, Role, Span, Terms, period_of, span_on
from apps.settlements.rules.amounts.roles import role_of
from apps.settlements.rules.amounts.runs import PackedRun, RunFacts

SOLVED_RUN = Coalesce("run__carried_from", "run")


@snapshot()
def day_input(day: date) -> DayInput:
    """Every run of the day must have been kept."""
    metered = metering.metered_day(day)
    return DayInput(metered, _roles(day, metered.points), _intervals(day), _terms(day))


def signature(day: date) -> str:
    """Changes whenever `day_input` could, for a small part of its cost."""
    prices = prices_on(day).aggregate(count=Count("id"), last=Max("id"))
    parts = (metering.fingerprint(day), prices, _terms(day), _categories(day))
    return hashlib.sha256(msgspec.json.encode(parts, order="deterministic")).hexdigest()


def prices_on(day: date) -> QuerySet[Price]:
    return Price.objects.filter(is_current=True, interval_end_at__range=first_and_last_interval(day))


def runs_to_keep(day: date) -> list[int]:
    """The solved runs behind a day's prices whose facts are not kept yet. A failed run stands on an earlier one."""
    needed = set(prices_on(day).values_list(SOLVED_RUN, flat=True))
    return sorted(needed - set(KeptRun.objects.filter(run__in=needed).values_list("run", flat=True)))


def packed_runs(run_ids: Sequence[int]) -> dict[int, PackedRun]:
    owners: dict[int, dict[str, str]] = defaultdict(dict)
    enabled = UnitDispatch.objects.filter(run__in=run_ids).exclude(fcas_mw={})
    for run_id, duid, participant in enabled.values_list("run", "unit", "participant"):
        owners[run_id][duid] = participant
    records = RunRecord.objects.filter(run__in=run_ids).values_list("run", "packed_input", "packed_result")
    return {run: (bytes(case), bytes(result), owners[run]) for run, case, result in records if case and result}


def _intervals(day: date) -> tuple[PricedInterval, ...]:
    prices: dict[tuple[int, int], dict[str, dict[Service, float]]] = defaultdict(dict)
    rows = prices_on(day).order_by("interval_end_at", "region_id")
    for end, run_id, region, *values in rows.values_list(
        "interval_end_at", SOLVED_RUN, "region", *map(str.lower, Service)
    ):
        prices[period_of(day, end), run_id][region] = dict(zip(Service, map(float, values), strict=True))
    kept = KeptRun.objects.filter(run__in={run_id for _, run_id in prices}).values_list("run", "packed_facts")
    facts = {run_id: unpack(packed, RunFacts) for run_id, packed in kept}
    # A run stored since the others were kept is left for the next time, which its prices will bring about.
    return tuple(PricedInterval(period, each, facts[run]) for (period, run), each in prices.items() if run in facts)


def _terms(day: date) -> Terms:
    providers = _during(RegionProvider.objects.all(), day, "region_id", "participant_id")
    rates = _during(Setting.objects.filter(key__in=fees.SETTINGS.values()), day, "key", "value")
    suspended = suspensions.spans_on(day_start(day), day_start(day + DAY))
    return Terms(
        providers=_spans(day, providers),
        fees=_spans(day, rates),
        suspensions=_spans(day, ((participant, "", from_at, to_at) for participant, from_at, to_at in suspended)),
        reallocations=tuple(sorted(reallocations.on_day(day), key=lambda deal: deal.number)),
        factors=contributions.factors_on(day),
        charges=tuple(charges.on_day(day)),
    )


def _during(versions: QuerySet[Any], day: date, subject: str, value: str) -> list[tuple[Any, ...]]:
    held = versions.filter(valid_from_at__lt=day_start(day + DAY)).exclude(valid_to_at__lte=day_start(day))
    return list(
        held.order_by(subject, "valid_from_at", value).values_list(subject, value, "valid_from_at", "valid_to_at")
    )


def _spans(day: date, versions: Iterable[tuple[Any, ...]]) -> tuple[Span, ...]:
    return tuple(span for version in versions if (span := span_on(day, *version)))


def _categories(day: date) -> dict[str, set[Category]]:
    held = defaultdict(set)
    for participant, category, *_ in _during(CategoryRegistration.objects.all(), day, "participant_id", "category"):
        held[participant].add(Category(category))
    return held


def _roles(day: date, points: Sequence[MeteredPoint]) -> tuple[Role, ...]:
    kinds = {duid: UnitKind(kind) for duid, kind in Unit.objects.values_list("duid", "kind")}
    held = _categories(day)
    return tuple(role_of(kinds.get(point.duid or ""), held[point.participant or ""]) for point in points)
