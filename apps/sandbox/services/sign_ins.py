"""The demo's users. Their passwords are kept in the data folder, so that each start can print them."""

import secrets
from datetime import datetime
from pathlib import Path

import msgspec
from django.conf import settings

from apps.core import accounts
from apps.core.frozen import Frozen
from apps.core.models import MarketRole
from apps.registration import services as registration
from apps.registration.models import Participant, Role
from apps.sandbox.models import Demo

TRADERS = {"trader": "PARDALOTE", "rival": "WHIPBIRD"}


class SignIn(Frozen, frozen=True):
    username: str
    password: str
    description: str


def demo_sign_ins() -> list[SignIn]:
    """The operator, a trader and a rival's trader. There are none outside a demo, or without their file."""
    if not Demo.objects.exists() or not _file().exists():
        return []
    return msgspec.json.decode(_file().read_bytes(), type=list[SignIn])


def create_users(at: datetime) -> None:
    operator = SignIn("operator", _new_password(), "runs the market")
    accounts.create_user(operator.username, operator.password, market_role=MarketRole.OPERATOR, at=at, by=None)
    sign_ins = [operator]
    for username, participant_id in TRADERS.items():
        participant = Participant.objects.get(id=participant_id)
        trader = SignIn(username, _new_password(), f"bids for {participant.name}")
        user = accounts.create_user(username, trader.password, at=at, by=None)
        registration.grant_role(user, participant, Role.TRADER, at=at, by=None)
        sign_ins.append(trader)
    _keep(sign_ins)


def _new_password() -> str:
    return "-".join(secrets.token_hex(2) for _ in range(4))


def _keep(sign_ins: list[SignIn]) -> None:
    _file().unlink(missing_ok=True)  # an old file would keep its own permissions
    _file().touch(mode=0o600)
    _file().write_bytes(msgspec.json.encode(sign_ins))


def _file() -> Path:
    return settings.DATA_DIR / "demo-sign-ins.json"
