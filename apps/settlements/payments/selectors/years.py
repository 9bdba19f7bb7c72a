"""A financial year's shortfall, and what has been recovered of it (NER 3.15.23, 3.15.24)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet, Sum

from apps.core.billing_time import week_start
from apps.core.money import ZERO
from apps.settlements.billing import terms
from apps.settlements.billing.models import Carried
from apps.settlements.payments.models import InterestCharge, PayOut, Share, YearShare, YearSharing
from apps.settlements.payments.selectors import balances
from apps.settlements.rules.payments import shortfall


@dataclass(frozen=True)
class Year:
    """`due` is B1, `paid` is A1 and `recovered` is C, of which `interest` is a part."""

    financial_year: int
    due: Decimal
    paid: Decimal
    recovered: Decimal
    interest: Decimal

    @property
    def name(self) -> str:
        return shortfall.year_name(self.financial_year)

    @property
    def percent(self) -> Decimal:
        """SS."""
        return 100 * (self.paid + self.recovered) / self.due

    @property
    def sharing_date(self) -> date:
        return sharing_date(self.financial_year)


def years_with_shortfall() -> list[int]:
    return sorted(set(PayOut.objects.filter(reduced__gt=0).values_list("financial_year", flat=True)))


def sharing_date(financial_year: int) -> date:
    """The payment date of the year's last week."""
    return terms.calendar_of(week_start(shortfall.week_starts_of(financial_year)[1])).payment_date


def awaits_pay_out(financial_year: int) -> bool:
    weeks = shortfall.week_starts_of(financial_year)
    return balances.final_runs().filter(week_start_date__range=weeks, pay_out=None).exists()


def year_so_far(financial_year: int) -> Year:
    sums = _shares(financial_year).aggregate(due=Sum("spot"), reduced=Sum("reduction"))
    late_payments = interest = ZERO
    for week in PayOut.objects.filter(financial_year=financial_year, reduced__gt=0):
        debts = balances.remaining(balances.open_statements().filter(run=week.run_id, total__lt=0))
        late_payments += shortfall.recovered(week.unpaid, -sum(debts.values(), ZERO), week.reduced)
        interest += shortfall.interest_passed_on(_interest_received(week), week.unpaid, week.reduced)
    return Year(financial_year, sums["due"], sums["due"] - sums["reduced"], late_payments + interest, interest)


def _interest_received(week: PayOut) -> Decimal:
    """It counts once the statement that carried it has been paid out: if unpaid, it is in that week's shortfall."""
    keys = InterestCharge.objects.filter(statement__run=week.run_id, statement__total__lt=0).values("key")
    billed = Carried.objects.filter(key__in=keys, billing__statement__run__pay_out__isnull=False)
    return ZERO - sum(billed.values_list("amount", flat=True))


def _shares(financial_year: int) -> QuerySet[Share]:
    return Share.objects.filter(pay_out__financial_year=financial_year, spot__gt=0)


def shares_if_made_now(year: Year) -> list[YearShare]:
    """Not saved."""
    by_participant = _shares(year.financial_year).values_list("statement__participant")
    sums = list(by_participant.annotate(Sum("spot"), Sum("reduction")).order_by("statement__participant"))
    entitled = shortfall.entitlements({name: due for name, due, _ in sums}, year.paid + year.recovered)
    earlier = YearShare.objects.filter(sharing__financial_year=year.financial_year)
    shared = dict(earlier.values_list("participant").annotate(total=Sum("amount")))
    shares = []
    for name, due, reduced in sums:
        paid, before = due - reduced, shared.get(name, ZERO)
        amount = entitled[name] - paid - before
        shares.append(YearShare(participant_id=name, due=due, paid=paid, shared_before=before, amount=amount))
    return shares


def last_sharing(financial_year: int) -> YearSharing | None:
    return YearSharing.objects.filter(financial_year=financial_year).order_by("number").last()


def year_statements() -> QuerySet[YearShare]:
    """Newest first."""
    return YearShare.objects.select_related("sharing").order_by("-sharing_id", "participant_id")
