"""Opens matters, works out their entitlements, and notifies them."""

from collections.abc import Iterable
from datetime import datetime

import msgspec
from django.urls import reverse

from apps.core import alerts, audit, market_time
from apps.core.billing_time import day_at
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.interventions.compensation.models import Entitlement, Matter, Watch
from apps.interventions.compensation.selectors import gathering, settled, sources, values
from apps.interventions.compensation.services import posting
from apps.interventions.compensation.services.common import announce, locked
from apps.interventions.rules.compensation import claims
from apps.interventions.rules.compensation.awards import Award, Step
from apps.interventions.rules.compensation.funding import Footing
from apps.registration.messages import tell_participant


def open_ended(at: datetime) -> None:
    """Opens a matter for each event or period that has ended. Its own region has all the benefit, to begin with."""
    for kind, source in sources.ended_without_matter(at):
        facts = {"region_id": source.region_id, "start_at": source.start_at, "end_at": source.end_at, "opened_at": at}
        Matter.objects.get_or_create(
            kind=kind, source_id=source.pk, defaults={**facts, "benefit_percents": {source.region_id: "100"}}
        )


def work_out(matter: Matter, *, at: datetime) -> bool:
    """Says whether its days were settled, so that it could be. Call it outside a transaction."""
    days = settled.days_of(matter, at)
    if days is None:
        return False
    awards, footing = gathering.awards_of(matter, days)
    record(matter, awards, footing, settled.basis_of(days), at=at, by=None)
    return True


def mark_stale(matter_ids: Iterable[int]) -> None:
    """Has the timetable work them out again."""
    Matter.objects.filter(pk__in=list(matter_ids)).update(basis="")
    Watch.objects.update(news="")


@one_at_a_time()
def record(matter: Matter, awards: list[Award], footing: Footing, basis: str, *, at: datetime, by: User | None) -> None:
    """Notifies each award that is new or has changed, and posts the whole."""
    matter = locked(matter.pk)
    held = {each.key: each for each in matter.entitlements.filter(is_current=True)}
    due = {key: _lapsed(each.award) for key, each in held.items()} | {award.key: award for award in awards}
    for key, award in due.items():
        if key not in held or held[key].award != award:
            _notify(matter, award, held.get(key), at, by)
    is_first = matter.notified_at is None
    matter.notified_at, matter.basis = matter.notified_at or at, basis
    matter.stored_footing = msgspec.to_builtins(footing)
    matter.save(update_fields=["notified_at", "basis", "stored_footing"])
    posting.post(matter.pk, at=at, by=by)
    if is_first:
        span = f"From {market_time.show(matter.start_at)} to {market_time.show(matter.end_at)}."
        body = f"{span} Each participant concerned has been told its entitlement, and how to claim."
        announce(matter, "entitlements notified", f"{matter.description} {body}".strip(), at=at, by=by)


def _lapsed(award: Award) -> Award:
    return Award(award.participant, award.ground, award.subject, (Step("Nothing is due", "On the revised data"),))


def _notify(matter: Matter, award: Award, last: Entitlement | None, at: datetime, by: User | None) -> None:
    """A changed amount is a new notice, from which the time to claim runs again."""
    claim_by_date = claims.last_date(award.claim_ground, day_at(at), day_at(matter.end_at))
    if last and last.award.calculated == award.calculated:
        claim_by_date = last.claim_by_date
    matter.entitlements.filter(key=award.key).update(is_current=False)
    entitlement = matter.entitlements.create(
        participant_id=award.participant,
        key=award.key,
        version=last.version + 1 if last else 1,
        stored_award=msgspec.to_builtins(award),
        notified_at=at,
        claim_by_date=claim_by_date,
    )
    audit.record("compensation.notified", matter, at=at, by=by, key=award.key, dollars=award.dollars)
    if not last and values.needs_price(entitlement):
        message = f"{matter}: decide whether an expert is to price {award.other_service} (NER 3.15.7A(b))."
        page = reverse("compensation-entitlement", args=[entitlement.pk])
        alerts.raise_alert(f"compensation-price:{matter.pk}", message, at=at, link=page)
    owed = f"{'you pay' if award.dollars < 0 else 'you receive'} ${abs(award.dollars):,.2f}"
    limit = f" by {claim_by_date}" if claim_by_date else ""
    body = f"{award.subject}: {owed} under NER {award.ground.clause}. Make any claim{limit}."
    link, key = reverse("compensation-entitlement", args=[entitlement.pk]), f"entitlement:{entitlement.pk}"
    tell_participant(award.participant, f"{matter}: {'revised ' if last else ''}entitlement", body, link, key, at)
