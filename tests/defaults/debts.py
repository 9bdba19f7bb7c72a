"""Bills, guarantees and deposits for the market of `tests.markets`, where it is Thursday 11 am in Sydney."""

from datetime import date, timedelta
from decimal import Decimal

from apps.prudentials.credit import services as credit
from apps.prudentials.defaults import jobs, services
from apps.prudentials.defaults.models import DefaultCase
from apps.prudentials.exposure.models import Determination
from apps.prudentials.rules.defaults.grounds import Ground
from apps.settlements.billing.models import BillingRun, RunKind, Statement
from apps.settlements.ledger.services import Leg, post
from apps.settlements.rules.lines import Account
from tests.markets import LONG_AGO, NOW, SET_UP, TODAY, at

FRIDAY = TODAY + timedelta(days=1)
CALL_DUE = at("10:00", FRIDAY)
REMEDY_DUE = at("12:00", FRIDAY)
SECOND = timedelta(seconds=1)


def bill(debtor, dollars, payment_date=TODAY, creditor="ALPHA"):
    """An issued final statement, and its opposite."""
    run = BillingRun.objects.create(
        week_start_date=date(2024, 12, 1), kind=RunKind.FINAL, made_at=LONG_AGO, payment_date=payment_date
    )
    totals = {debtor: -Decimal(dollars), creditor: Decimal(dollars)}
    for name, total in totals.items():
        Statement.objects.create(run=run, participant_id=name, total=total)
    run.issued_at = LONG_AGO
    run.save()
    post("bill", "A bill", [Leg(Account.SETTLEMENT, total, name) for name, total in totals.items()], at=LONG_AGO)
    return run


def guarantee(name, dollars, when=LONG_AGO, reference="G1", **terms):
    sound = {"is_supervised": True, "is_resident": True, "is_administered": False, "can_be_sued": True}
    credit.assess_provider("Bank", **sound, sp_rating="A-1+", **SET_UP)
    lodged = credit.lodge_support(name, "Bank", Decimal(dollars), reference, **terms, at=when, by=None)
    return credit.decide_support(lodged, True, at=when, by=None)


def deposit(name, dollars, when=NOW, reference="D1"):
    lodged = credit.lodge_deposit(name, Decimal(dollars), reference, at=when, by=None)
    credit.decide_deposit(lodged, True, at=when, by=None)


def limits(name, outstandings_limit, margin, typical_daily=0):
    Determination.objects.create(
        participant_id=name,
        version=1,
        made_at=LONG_AGO,
        effective_at=LONG_AGO,
        reason="For a test",
        outstandings_limit=outstandings_limit,
        prudential_margin=margin,
        agreed_increase=0,
        typical_daily=typical_daily,
        days_sampled=0,
        working={},
    )


def run_timetable(when):
    for _ in range(5):
        if not jobs.run_due(when):
            return
    raise AssertionError("The job never came to rest.")


def in_default(name, ground=Ground.CEASING_BUSINESS):
    services.record_default_event(name, ground, "Announced today.", at=NOW, by=None)
    return DefaultCase.objects.get(participant=name, closed_at=None)


def suspended(name, categories=(), when=NOW, **more):
    case = in_default(name)
    services.record_will_not_remedy(name, "We cannot.", at=NOW, by=None)
    services.suspend(name, "A private reason", categories, **more, at=when, by=None)
    return case
