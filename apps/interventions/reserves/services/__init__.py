from apps.interventions.reserves.services.activations import activate, activate_cheapest, end_activation, pre_activate
from apps.interventions.reserves.services.aftermath import confirm_delivery, publish_report, reckon
from apps.interventions.reserves.services.contracts import accept, call_for_offers, decline, offer, terminate, withdraw

__all__ = [
    "accept",
    "activate",
    "activate_cheapest",
    "call_for_offers",
    "confirm_delivery",
    "decline",
    "end_activation",
    "offer",
    "pre_activate",
    "publish_report",
    "reckon",
    "terminate",
    "withdraw",
]
