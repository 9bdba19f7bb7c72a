"""The demo market, which is created only once for each opening time and seed."""

from django.conf import settings

from apps.core import market_time
from apps.sandbox import services
from tests import snapshots

SIGN_INS = settings.DATA_DIR / "demo-sign-ins.json"
_sign_ins = {}


def open_at(text, seed=1):
    """Opens the demo at a market time, with nothing to skip and no WEM."""
    opening = market_time.parse(text)
    snapshots.build_once(_create, opening, seed)
    SIGN_INS.write_bytes(_sign_ins[opening, seed])


def _create(opening, seed):
    services.create_demo(opening, seed=seed, days_back=0, with_wem=False)
    _sign_ins[opening, seed] = SIGN_INS.read_bytes()
