"""Settling a day, and nominating who has a region's residues."""

from datetime import date, datetime

from apps.core import audit, dated, market_time
from apps.core.arithmetic import calculate
from apps.core.billing_time import day_at
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.network.models import Region
from apps.registration import selectors as registration
from apps.registration.models import Participant
from apps.registration.rules.categories import Category
from apps.settlements.amounts import gathering
from apps.settlements.amounts.models import (
    CLOSED,
    CurrentDay,
    DayOutcome,
    KeptRun,
    RegionProvider,
    SettledDay,
    StoredInput,
)
from apps.settlements.rules.amounts import inputs, runs, settling
from apps.settlements.rules.lines import Line
from nemweb import __version__

RUNS_AT_ONCE = 48


def settle_day(day: date, *, at: datetime) -> SettledDay | None:
    """The version that the day's data now gives, or None if it has no prices. Call it outside a transaction."""
    if closed := SettledDay.objects.filter(current__day=day, current__signature=CLOSED).first():
        return closed
    if not gathering.prices_on(day).exists():
        return None
    signature = gathering.signature(day)  # first, so that a change while the rest is read is noticed afterwards
    keep_runs(day)
    encoded = inputs.encode(gathering.day_input(day))
    digest = inputs.digest_of(encoded)
    settled = SettledDay.objects.filter(day=day, digest=digest).first()
    packed = None if settled else calculate(settling.settle, encoded)
    if settled and CurrentDay.objects.filter(settled_day=settled, signature=signature).exists():
        return settled
    return _store(day, digest, signature, packed, at)


def close_days(*, through: date) -> None:
    """Fixes the days' amounts for good, before their prices and readings are removed."""
    CurrentDay.objects.filter(day__lte=through).exclude(signature=CLOSED).update(signature=CLOSED, checked_after="")


def keep_runs(day: date) -> bool:
    """Keeps what settlement needs of the day's runs. Says whether there were any to keep."""
    run_ids = gathering.runs_to_keep(day)
    for first in range(0, len(run_ids), RUNS_AT_ONCE):
        packed = gathering.packed_runs(run_ids[first : first + RUNS_AT_ONCE])
        facts = calculate(runs.pack_facts, list(packed.values()))
        kept = [KeptRun(run_id=run_id, packed_facts=each) for run_id, each in zip(packed, facts, strict=True)]
        KeptRun.objects.bulk_create(kept, ignore_conflicts=True)
    return bool(run_ids)


def estimate_so_far(at: datetime) -> list[Line]:
    """The lines of the day under way, for the intervals dispatched so far. They are not stored."""
    day = day_at(at)
    if not gathering.prices_on(day).exists():
        return []
    keep_runs(day)
    return list(calculate(settling.estimate, gathering.day_input(day)))


@one_at_a_time()
def nominate_provider(
    region: Region | str, participant: Participant | str, valid_from_at: datetime, *, at: datetime, by: User | None
) -> RegionProvider:
    """Gives a region's residues to a network provider. Past days are settled again, and reach it by revision."""
    region_id, participant_id = str(region), str(participant)
    if not Region.objects.filter(pk=region_id).exists():
        raise Invalid([Problem("region", f'There is no region "{region_id}".')])
    if Category.NETWORK_SERVICE_PROVIDER not in registration.categories_at(participant_id, max(at, valid_from_at)):
        detail = f'"{participant_id}" is not registered as a network service provider.'
        raise Invalid([Problem("participant", detail, clause="3.6.5(a)(4B)")])
    if not market_time.is_interval_end(valid_from_at):
        raise Invalid([Problem("valid_from_at", "Start at a multiple of five minutes.")])
    version = dated.add_version(RegionProvider, {"region_id": region_id}, valid_from_at, participant_id=participant_id)
    audit.record("provider.nominated", region_id, at=at, by=by, participant=participant_id, valid_from_at=valid_from_at)
    return version


@one_at_a_time()
def _store(day: date, digest: str, signature: str, packed: settling.Packed | None, at: datetime) -> SettledDay:
    made = {"settled_at": at, "software_version": __version__}
    settled, is_new = SettledDay.objects.get_or_create(day=day, digest=digest, defaults=made)
    if is_new and packed:
        StoredInput.objects.create(digest=digest, packed=packed.input)
        DayOutcome.objects.create(settled_day=settled, packed_outcome=packed.outcome, packed_published=packed.published)
    CurrentDay.objects.update_or_create(day=day, defaults={"settled_day": settled, "signature": signature})
    return settled
