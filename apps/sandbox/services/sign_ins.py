"""A sandbox's users. Their passwords are kept in the data folder, so that each start can print them."""

import secrets
from datetime import datetime
from pathlib import Path

import msgspec
from django.conf import settings
from django.db import transaction

from apps.core import accounts
from apps.core.errors import Refused
from apps.core.frozen import Frozen
from apps.core.models import MarketRole, User
from apps.operations.archives import selectors as archives
from apps.registration import services as registration
from apps.registration.models import Participant, Role
from apps.registration.selectors import units_at
from apps.sandbox.models import Demo
from apps.sandbox.services.planning import PROVIDER

TRADERS = {"trader": "PARDALOTE", "rival": "WHIPBIRD"}
ADMINISTRATOR = "admin"
WEM_TRADER = "TAMMAR"


class SignIn(Frozen, frozen=True):
    username: str
    password: str
    description: str


def demo_sign_ins() -> list[SignIn]:
    """The operator, two rival traders, an administrator, a network provider, a regulator, an expert and a WEM trader.

    An imported market has its operator, and any traders. There are none in a live market, or without their file.
    """
    if not (Demo.objects.exists() or archives.market()) or not _file().exists():
        return []
    return msgspec.json.decode(_file().read_bytes(), type=list[SignIn])


def create_users(at: datetime, *, with_wem: bool = False) -> None:
    operator = _new_operator(at)
    traders = [_new_trader(username, Participant.objects.get(id=owner), at) for username, owner in TRADERS.items()]
    administrator = SignIn(ADMINISTRATOR, _new_password(), "manages a new participant's users and registration")
    accounts.create_user(administrator.username, administrator.password, at=at, by=None)
    provider = _new_trader("network", Participant.objects.get(id=PROVIDER), at, "enters network outages for")
    regulator = SignIn("regulator", _new_password(), "monitors prices and rebids")
    accounts.create_user(regulator.username, regulator.password, market_role=MarketRole.REGULATOR, at=at, by=None)
    expert = SignIn("expert", _new_password(), "determines claims for compensation")
    accounts.create_user(expert.username, expert.password, market_role=MarketRole.EXPERT, at=at, by=None)
    western = (
        [_new_trader("wem", Participant.objects.get(id=WEM_TRADER), at, "trades in the WEM for")] if with_wem else []
    )
    _keep([operator, *traders, administrator, provider, regulator, expert, *western])


@transaction.atomic
def ensure_operator(at: datetime) -> None:
    """Gives an imported market its operator, unless it has one."""
    if archives.market() and not User.objects.filter(market_role=MarketRole.OPERATOR).exists():
        _keep([_new_operator(at), *_still_users(demo_sign_ins(), but="operator")])


@transaction.atomic
def trader_for(name: str, at: datetime) -> SignIn:
    """The sign-in of a participant named by its id or by one of its units. It is made if there is none."""
    if not (Demo.objects.exists() or archives.market()):
        raise Refused("Only the demo and an imported market hand out sign-ins.")
    unit = units_at(at).get(name.upper())
    participant = Participant.objects.filter(id__iexact=name).first()
    participant = participant or Participant.objects.filter(id=unit.participant if unit else "").first()
    if participant is None:
        raise Refused(f'There is no participant or unit "{name}".')
    username, held = trader_name(participant.id), _still_users(demo_sign_ins())
    trader = next((entry for entry in held if entry.username == username), None)
    if trader is None:
        trader = _new_trader(username, participant, at)
        _keep([*held, trader])
    return trader


def trader_name(participant_id: str) -> str:
    return f"trader-{participant_id.lower()}"


def _still_users(sign_ins: list[SignIn], but: str = "") -> list[SignIn]:
    """A data folder's file can outlive its database."""
    usernames = set(User.objects.values_list("username", flat=True)) - {but}
    return [entry for entry in sign_ins if entry.username in usernames]


def _new_operator(at: datetime) -> SignIn:
    operator = SignIn("operator", _new_password(), "runs the market")
    accounts.create_user(operator.username, operator.password, market_role=MarketRole.OPERATOR, at=at, by=None)
    return operator


def _new_trader(username: str, participant: Participant, at: datetime, work: str = "bids for") -> SignIn:
    trader = SignIn(username, _new_password(), f"{work} {participant.name}")
    user = accounts.create_user(username, trader.password, at=at, by=None)
    registration.grant_role(user, participant, Role.TRADER, at=at, by=None)
    return trader


def _new_password() -> str:
    return "-".join(secrets.token_hex(2) for _ in range(4))


def _keep(sign_ins: list[SignIn]) -> None:
    _file().unlink(missing_ok=True)  # an old file would keep its own permissions
    _file().touch(mode=0o600)
    _file().write_bytes(msgspec.json.encode(sign_ins))


def _file() -> Path:
    return settings.DATA_DIR / "demo-sign-ins.json"
