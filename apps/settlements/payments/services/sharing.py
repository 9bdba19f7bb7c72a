"""Shares a financial year's shortfall (NER 3.15.23), and then whatever more is recovered (3.15.24)."""

from dataclasses import asdict
from datetime import datetime

from apps.core import audit
from apps.core.billing_time import sydney_date
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.settlements.billing import carrying
from apps.settlements.ledger.services import Leg, post
from apps.settlements.payments.models import YearShare, YearSharing
from apps.settlements.payments.selectors import years
from apps.settlements.payments.services import moving
from apps.settlements.rules.lines import Account, Kind


def share_if_due(financial_year: int, *, at: datetime) -> YearSharing | None:
    """Once the year's last week is paid out, and again whenever its figures have changed."""
    last = years.last_sharing(financial_year)
    if not last and sydney_date(at) <= years.sharing_date(financial_year):
        return None
    if years.awaits_pay_out(financial_year):
        return None
    year = years.year_so_far(financial_year)
    if last and (last.due, last.paid, last.recovered) == (year.due, year.paid, year.recovered):
        return None
    return _share(year, last, at)


@one_at_a_time()
def _share(year: years.Year, last: YearSharing | None, at: datetime) -> YearSharing:
    sharing = YearSharing.objects.create(**asdict(year), number=last.number + 1 if last else 1, at=at)
    key = f"shortfall:{year.financial_year}:{sharing.number}"
    if interest := year.interest - (last.interest if last else ZERO):
        legs = [Leg(Account.INTEREST, -interest), Leg(Account.SHORTFALL, interest)]
        post(key, f"Defaulters' interest for the creditors of {year.name}", legs, at=at)
    for share in years.shares_if_made_now(year):
        share.sharing = sharing
        share.save()
        _carry_and_tell(share, f"{key}:{share.participant_id}")
    audit.record("shortfall.shared", year.name, at=at, by=None, recovered=year.recovered, clause=sharing.clause)
    return sharing


def _carry_and_tell(share: YearShare, key: str) -> None:
    sharing, name, amount = share.sharing, share.participant_id, share.amount
    detail = f"{'Later recovery' if sharing.number > 1 else 'Shortfall'} of {sharing.year_name} (NER {sharing.clause})"
    body = "Nothing is payable either way."
    if amount:
        carrying.carry(key, name, Kind.SHORTFALL, amount, detail, from_account=Account.SHORTFALL, at=sharing.at)
        body = f"${abs(amount):,.2f} will be {'credited' if amount > 0 else 'charged'} on your next final statement."
    moving.tell(name, detail, body, key, sharing.at)
