"""Takes medium-term offers (NER 3.7.2(d))."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

import msgspec

from apps.core import audit, market_time
from apps.core.errors import Invalid, Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.pasa.offers import selectors
from apps.pasa.offers.models import OfferVersion
from apps.pasa.rules.reliability import entries as rules
from apps.pasa.rules.reliability.entries import MOST_ENTRIES, Entry
from apps.pasa.rules.reliability.offers import Offer

MOST_PROBLEMS = 100


@one_at_a_time()
def submit(
    participant_id: str, entries: Sequence[Entry], reason: str = "", *, at: datetime, by: User | None
) -> list[OfferVersion]:
    """Gives each unit that is named a new version. One fault refuses them all."""
    by_unit, today = _judged(participant_id, entries, at), market_time.trading_date_at(at)
    standing = {version.unit_id: version for version in selectors.latest_versions().filter(participant=participant_id)}
    versions = []
    for duid, lines in by_unit.items():
        before = standing.get(duid)
        offer = rules.amended(before.offer if before else Offer(), lines, today)
        versions.append(
            OfferVersion(
                unit_id=duid,
                participant_id=participant_id,
                number=before.number + 1 if before else 1,
                content=msgspec.json.decode(msgspec.json.encode(offer)),
                reason=reason,
                submitted_at=at,
                submitted_by=by,
            )
        )
    audit.record("pasa_offer.submitted", participant_id, at=at, by=by, units=sorted(by_unit))
    return OfferVersion.objects.bulk_create(versions)


def _judged(participant_id: str, entries: Sequence[Entry], at: datetime) -> dict[str, list[Entry]]:
    if not 1 <= len(entries) <= MOST_ENTRIES:
        raise Refused(f"An offer has 1 to {MOST_ENTRIES:,} lines, and this has {len(entries):,}.")
    today, capacities_mw = market_time.trading_date_at(at), selectors.capacities_of([participant_id], at)
    spellings = {duid.upper(): duid for duid in capacities_mw}
    by_unit: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        duid = spellings.get(entry.duid.strip().upper(), entry.duid)
        by_unit[duid].append(msgspec.structs.replace(entry, duid=duid))
    lines = [line for unit_lines in by_unit.values() for line in unit_lines]
    problems = [problem for line in lines for problem in rules.problems_of(line, capacities_mw, today)]
    if not problems:
        problems = [problem for unit_lines in by_unit.values() for problem in rules.contradictions(unit_lines, today)]
    if problems:
        raise Invalid(problems[:MOST_PROBLEMS])
    return by_unit
