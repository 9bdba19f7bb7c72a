from apps.interventions.restrictions.services.funding import (
    appoint_expert,
    determined_amounts,
    reckon,
    record_determination,
)
from apps.interventions.restrictions.services.offers import accept_offers, offer, revoke, withdraw
from apps.interventions.restrictions.services.periods import cancel, declare, revise

__all__ = [
    "accept_offers",
    "appoint_expert",
    "cancel",
    "declare",
    "determined_amounts",
    "offer",
    "reckon",
    "record_determination",
    "revise",
    "revoke",
    "withdraw",
]
