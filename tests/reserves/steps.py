from decimal import Decimal

from apps.core import notices
from apps.core.models import User
from apps.interventions.reserves import services
from apps.pasa.assessments.models import Declaration
from apps.settlements.billing import selectors as billing
from apps.settlements.rules.lines import CHARGED
from tests.markets import NOW, at

ACT = {"at": NOW, "by": None}


def user(name):
    return User.objects.get(username=name)


def declare_shortage(start=NOW):
    notice = notices.issue("reserve", "Lack of reserve", "In NORTH.", **ACT)
    content = {"spells": [[start.isoformat(), start.isoformat()]]}
    Declaration.objects.update_or_create(
        term="short-term", region="NORTH", defaults={"content": content, "notice": notice}
    )


def call(mw=200, start=NOW, end=None, **terms):
    return services.call_for_offers("NORTH", mw, start, end or at("22:00"), "A hot day.", **terms, **ACT)


def offer(called, mw=60, usage=1000, **terms):
    return services.offer(called, "ALPHA", mw, Decimal(usage), not_otherwise_offered=True, **terms, **ACT)


def contract(called=None, **terms):
    return services.accept(offer(called or call(), **terms), "The minister agrees.", **ACT)


def charged(run):
    totals = {}
    for line in billing.lines_of(run):
        if line.kind in CHARGED:
            totals[line.participant, line.kind] = totals.get((line.participant, line.kind), 0) + line.amount
    return totals
