"""What the operator sets for a matter: regional benefit, benchmarks, the service to be priced, and forfeits."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal

from django.urls import reverse

from apps.core import alerts, audit, dated
from apps.core.billing_time import day_start
from apps.core.models import NoticeKind, User
from apps.core.money import ZERO
from apps.core.notices import services as notices
from apps.core.transactions import one_at_a_time
from apps.interventions.compensation.models import Benchmark, Claim, ClaimStage, Entitlement, Matter
from apps.interventions.compensation.selectors import matters, values
from apps.interventions.compensation.services import claiming, common, entitling, posting
from apps.interventions.compensation.services.common import LONGEST_TEXT, refusal
from apps.interventions.rules.compensation.awards import Ground, MatterKind
from apps.network.models import Region
from apps.registration.acting import check_operator, checked_text
from apps.registration.messages import tell_participant
from apps.registration.rules.units import Fuel

MOST_COST = Decimal(100_000)


@one_at_a_time()
def set_benefits(matter: Matter, percents: Mapping[str, Decimal], *, at: datetime, by: User | None) -> None:
    """Each region's share of the cost (NER 3.15.8(b1), 3.15.8A(e))."""
    check_operator(by)
    matter = common.locked(matter.pk)
    if not matters.has_timetable(matter):
        raise refusal("This matter is not recovered by regional benefit.", Ground(matter.kind).clause)
    for region in percents:
        _check_region("percents", region)
    if any(percent < 0 for percent in percents.values()) or sum(percents.values()) != 100:
        raise refusal("The shares must come to 100%, and none may be negative.", "3.15.8(b1)", "percents")
    matter.benefit_percents = {region: str(percent) for region, percent in sorted(percents.items()) if percent}
    matter.save(update_fields=["benefit_percents"])
    audit.record("compensation.benefits_set", matter, at=at, by=by, percents=matter.benefit_percents)
    posting.post(matter.pk, at=at, by=by)
    shares = ", ".join(f"{region} {percent}%" for region, percent in matter.benefit_percents.items())
    common.announce(matter, "regional benefit determined", f"Its cost is shared: {shares}.", at=at, by=by)


@one_at_a_time()
def set_benchmark(region: str, fuel: str, cost: Decimal, from_date: date, *, at: datetime, by: User | None) -> None:
    """Publishes a benchmark cost, $/MWh. Suspensions that began from that day are worked out again."""
    check_operator(by)
    _check_region("region", region)
    if fuel not in set(Fuel):
        raise refusal(f"Choose from {', '.join(Fuel)}.", "3.14.5A(h)", "fuel")
    cost, from_at = common.checked_dollars("cost", cost, ZERO, MOST_COST), day_start(from_date)
    benchmark = dated.add_version(Benchmark, {"region_id": region, "fuel": fuel}, from_at, cost=cost)
    audit.record("compensation.benchmark_set", f"{region} {fuel}", at=at, by=by, cost=cost, from_date=from_date)
    later = Matter.objects.filter(kind=MatterKind.SUSPENSION, start_at__gte=from_at)
    entitling.mark_stale(later.values_list("pk", flat=True))
    body = f"{benchmark.plant} in {region} has a benchmark cost of ${cost:,.2f}/MWh from {from_date} (NER 3.14.5A(j))."
    link = reverse("compensation-reports")
    notices.issue(NoticeKind.SETTLEMENTS, "Benchmark value published", body, at=at, by=by, region=region, link=link)


@one_at_a_time()
def refer_price(entitlement: Entitlement, *, at: datetime, by: User | None) -> Claim:
    """Asks for an independent expert's fair payment price for a service that the market does not trade."""
    check_operator(by)
    matter = common.locked(entitlement.matter_id)
    if not values.needs_price(entitlement):
        raise refusal("This service has a price, or an expert has already been asked for one.", "3.15.7A(e1)")
    text = f"An independent expert is to set a fair payment price for {entitlement.award.other_service}."
    claim = matter.claims.create(
        entitlement=entitlement,
        participant_id=entitlement.participant_id,
        ground=Ground.OTHER_SERVICE,
        stage=ClaimStage.REFERRED,
        amount=ZERO,
        evidence=text,
        lodged_at=at,
    )
    claiming.join_referral(claim)
    common.write_letter(claim, "Referred to an expert", text, at=at, by=by)
    common.announce(matter, "fair payment price to be set", text, at=at, by=by)
    alerts.withdraw(f"compensation-price:{matter.pk}", at=at)
    return claim


@one_at_a_time()
def forfeit(entitlement: Entitlement, reasons: str, *, at: datetime, by: User | None) -> None:
    """Takes back a directed participant's compensation after a court's finding (NER 3.15.10C(c))."""
    check_operator(by)
    matter, reasons = common.locked(entitlement.matter_id), checked_text("reasons", reasons, LONGEST_TEXT)
    if entitlement.award.ground not in (Ground.DIRECTED, Ground.OTHER_SERVICE) or entitlement.key in matter.forfeited:
        raise refusal("Only compensation for a direction can be forfeited, and only once.", "3.15.10C(c)")
    matter.forfeited.append(entitlement.key)
    matter.save(update_fields=["forfeited"])
    audit.record("compensation.forfeited", matter, at=at, by=by, key=entitlement.key, reasons=reasons)
    posting.post(matter.pk, at=at, by=by)
    link, key = reverse("compensation-entitlement", args=[entitlement.pk]), f"forfeit:{entitlement.pk}"
    tell_participant(entitlement.participant_id, f"{matter}: compensation forfeited", reasons, link, key, at)


def _check_region(field: str, region: str) -> None:
    if not Region.objects.filter(pk=region).exists():
        raise refusal(f'There is no region "{region[:20]}".', "", field)
