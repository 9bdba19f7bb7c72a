"""Takes participants' confidential energy limits for the energy adequacy projection (NER 3.7C(g) to (j))."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from apps.core import audit, market_time
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.pasa.offers import selectors as offers
from apps.pasa.reliability import selectors
from apps.pasa.reliability.models import EnergyLimitation
from apps.pasa.rules.reliability.calendars import month_of
from apps.pasa.rules.reliability.entries import LARGEST_MWH
from apps.pasa.rules.reliability.findings import Scenario

MONTH = re.compile(r"2[01][0-9]{2}-(0[1-9]|1[0-2])")
MOST_MONTHS, MOST_LIMITATIONS = 144, 500


@one_at_a_time()
def lodge(
    participant_id: str,
    name: str,
    scenario: Scenario,
    duids: Sequence[str],
    monthly_mwh: Mapping[str, float],
    *,
    at: datetime,
    by: User | None,
) -> EnergyLimitation:
    """Replaces the participant's limit of this name in this scenario. With no months, it withdraws it."""
    own = selectors.limitations_at(at).filter(participant=participant_id)
    is_new = not own.filter(name=name, scenario=scenario).exists()
    problems = list(_problems(participant_id, duids, monthly_mwh, at)) if monthly_mwh else []
    if is_new and not monthly_mwh:
        problems.append(Problem("monthly_mwh", "Give the limit for at least one month.", "3.7C(h)"))
    if is_new and own.count() >= MOST_LIMITATIONS:
        problems.append(Problem("name", f"A participant may have {MOST_LIMITATIONS} limits. Withdraw one first."))
    if problems:
        raise Invalid(problems)
    action = "energy_limit.lodged" if monthly_mwh else "energy_limit.withdrawn"
    audit.record(action, participant_id, at=at, by=by, name=name, scenario=scenario)
    return EnergyLimitation.objects.create(
        participant_id=participant_id,
        name=name,
        scenario=scenario,
        duids=sorted(set(duids)),
        monthly_mwh=dict(sorted(monthly_mwh.items())),
        submitted_at=at,
    )


def _problems(
    participant_id: str, duids: Sequence[str], monthly_mwh: Mapping[str, float], at: datetime
) -> Iterator[Problem]:
    producers = offers.producers_of([participant_id], at)
    if not duids:
        yield Problem("duids", "Name the units that share this limit.", "3.7C(g)")
    for duid in duids:
        if duid not in producers:
            yield Problem("duids", f'"{duid}" is not one of your scheduled generators or stores.', "3.7C(g)")
    if len(monthly_mwh) > MOST_MONTHS:
        yield Problem("monthly_mwh", f"Give no more than {MOST_MONTHS} months.")
        return
    for month, mwh in monthly_mwh.items():
        if not MONTH.fullmatch(month):
            yield Problem("monthly_mwh", f'"{month[:20]}" is not a month. Write it like 2025-03.')
        elif not 0 <= mwh <= LARGEST_MWH:
            yield Problem(f"monthly_mwh.{month}", f"Give a limit from 0 to {LARGEST_MWH:,.0f} MWh.")
    if max(monthly_mwh) < month_of(market_time.trading_date_at(at)):
        yield Problem("monthly_mwh", "Every one of these months has passed.")
