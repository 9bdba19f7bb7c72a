"""Final runs with amounts chosen by hand, posted as billing posts them."""

from datetime import date, timedelta
from decimal import Decimal

from apps.core.billing_time import day_start, sydney_time
from apps.registration.models import Participant
from apps.settlements.billing import postings, selectors, terms
from apps.settlements.billing.models import BillingRun, CarriedBilling
from apps.settlements.ledger import selectors as ledger
from apps.settlements.ledger.services import post
from apps.settlements.payments import jobs, services
from apps.settlements.rules.lines import Account, Kind

WEEK_1 = date(2025, 2, 2)  # paid on Friday 7 March
PAYMENT_DATE = date(2025, 3, 7)


def on(days_later=0, hour=9, minute=0):
    return sydney_time(PAYMENT_DATE + timedelta(days=days_later), hour, minute)


def final(week=0, **amounts):
    """Each amount is spot, or a mapping by kind. Whatever is carried is added, and fees take up any imbalance."""
    start = WEEK_1 + timedelta(weeks=week)
    calendar = terms.calendar_of(start)
    lines = {name: [] for name in amounts}
    for name, amount in amounts.items():
        by_kind = amount if isinstance(amount, dict) else {Kind.ENERGY_SALES: amount}
        lines[name] = [{"kind": kind, "amount": Decimal(value)} for kind, value in by_kind.items()]
    fees = -sum(line["amount"] for own in lines.values() for line in own)
    for item in selectors.carried_waiting():
        lines.setdefault(item.participant_id, []).append({"kind": item.kind, "amount": item.amount, "carried": item})
    at = day_start(calendar.final_date) + timedelta(hours=12)
    facts = {"made_at": at, "issued_at": at, "payment_date": calendar.payment_date}
    run = BillingRun.objects.create(week_start_date=start, kind="final", market_amounts={"fees": str(fees)}, **facts)
    for name, own in lines.items():
        Participant.objects.get_or_create(id=name, defaults={"name": name.title()})
        statement = run.statements.create(participant_id=name, total=sum(line["amount"] for line in own))
        for line in own:
            statement.lines.create(gst=0, **line)
            if "carried" in line:
                CarriedBilling.objects.create(carried=line["carried"], statement=statement)
    post(postings.key_of(run), str(run), postings.legs_of(run), at=at)
    return run


def receive(name, amount, at=None, reference=None, **options):
    at = at or on()
    return services.record_receipt(name, Decimal(amount), reference or f"{at} {amount}", at=at, by=None, **options)


def run_timetable(at):
    for _ in range(30):
        if not jobs.run_due(at):
            return
    raise AssertionError("The job never ran out of work.")


def books():
    """Every balance that is not zero, by participant or else by account."""
    return {
        name or account.value: amount
        for account in Account
        for name, amount in ledger.balances(account).items()
        if amount
    }


def carried():
    return {name: amount for name, amount in selectors.carried_pending().items() if amount}
