"""Needs and agreements on the market of `tests.markets`. The term is the rest of 2 January and the two days after."""

from datetime import timedelta
from decimal import Decimal

from apps.core.models import User
from apps.interventions.support.services import awards, needs, negotiation
from tests.markets import LONG_AGO, NOW, at

DAY = timedelta(days=1)
EARLIER = {"at": LONG_AGO, "by": None}
CLOSE = LONG_AGO + DAY
CLOSED = {"at": CLOSE, "by": None}
AS_OF_NOW = {"at": NOW, "by": None}
PRICES = {"availability": Decimal(120), "enabling": Decimal(600), "usage": Decimal(1000), "testing": Decimal(500)}


def user(name):
    return User.objects.get(username=name)


def open_need(kind="network_support", closes_at=CLOSE):
    need = needs.publish_need(
        kind=kind,
        service="Voltage control",
        region="SOUTH",
        location="Port",
        quantity=100,
        measure="MVAr",
        reason="A plant has closed.",
        start_at=NOW,
        end_at=at("00:00") + 3 * DAY,
        expected_hours=10,
        expected_uses=2,
        **EARLIER,
    ).record
    return needs.invite(need.pk, closes_at, **EARLIER).record


def lodge(need, participant="BETA", facility="Gas", **changes):
    return needs.lodge(
        need.pk, participant, facility=facility, **({"quantity": 100} | PRICES | changes), **EARLIER
    ).record


def agreement(kind="network_support", factors=None, **changes):
    """BETA's, which is the only tender."""
    need = open_need(kind)
    tender = lodge(need, **changes)
    negotiation.give_notice(tender.pk, **CLOSED)
    negotiation.accept_terms(tender.pk, tender.latest_terms.pk, **CLOSED)
    awards.award(need.pk, [tender.pk], factors or {"SOUTH": Decimal(1)}, "The only tender.", **CLOSED)
    return tender.agreement
