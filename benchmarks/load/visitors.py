"""The pages that people open meanwhile. Django must be set up first."""

from collections import Counter
from datetime import datetime
from random import Random

from django.conf import settings
from django.test import Client
from django.urls import reverse

from apps.core import accounts
from apps.core.models import MarketRole, User
from apps.registration import selectors as registration
from apps.registration.models import Participant, Role
from apps.registration.services import grant_role
from benchmarks.load.traffic import Call

# Each page's share of a hundred views.
PUBLIC = {"dashboard": 35, "predispatch": 8, "history-regions": 4, "notices": 4, "seven-day-outlook": 2, "units": 2}
TRADERS = {"desk": 25, "dashboard": 5, "instructions": 5, "predispatch-schedule": 4, "bid-history": 4}
OPERATORS = {"console": 2}
LARGEST_PARTICIPANTS = 20


def mix(at: datetime) -> dict[str, tuple[int, list[Call]]]:
    """For each kind of view, its share and the calls that different visitors make. Traders are the largest firms'."""
    sizes = Counter(unit.participant for unit in registration.units_at(at).values())
    traders = [_trader(participant, at) for participant, _ in sizes.most_common(LARGEST_PARTICIPANTS)]
    operator = accounts.create_user("load-operator", None, market_role=MarketRole.OPERATOR, at=at, by=None)
    groups = {"public": (PUBLIC, [{}]), "trader": (TRADERS, traders), "operator": (OPERATORS, [_session(operator)])}
    return {
        f"{group} {page}": (share, [Call(reverse(page), headers) for headers in visitors])
        for group, (pages, visitors) in groups.items()
        for page, share in pages.items()
    }


def views(kinds: dict[str, tuple[int, list[Call]]], count: int, random: Random) -> list[Call]:
    shares, calls = zip(*kinds.values(), strict=True)
    return [random.choice(alike) for alike in random.choices(calls, shares, k=count)]


def _trader(participant_id: str, at: datetime) -> dict[str, str]:
    user = accounts.create_user(f"load-{participant_id}", None, at=at, by=None)
    grant_role(user, Participant.objects.get(id=participant_id), Role.TRADER, at=at, by=None)
    return _session(user)


def _session(user: User) -> dict[str, str]:
    browser = Client()
    browser.force_login(user)
    return {"Cookie": f"{settings.SESSION_COOKIE_NAME}={browser.cookies[settings.SESSION_COOKIE_NAME].value}"}
