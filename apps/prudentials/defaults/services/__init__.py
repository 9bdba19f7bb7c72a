"""Call notices and the default procedure. An act on a case names the participant, and gives the step that it made."""

from apps.prudentials.defaults.services.calls import cancel_call, issue_call_notice
from apps.prudentials.defaults.services.notices import (
    draw_credit_support,
    extend_deadline,
    issue_default_notice,
    record_default_event,
    record_remedy,
    record_will_not_remedy,
)
from apps.prudentials.defaults.services.suspending import (
    appoint_last_resort,
    decide_not_to_suspend,
    deregister_reallocations,
    lift_suspension,
    suspend,
)

__all__ = [
    "appoint_last_resort",
    "cancel_call",
    "decide_not_to_suspend",
    "deregister_reallocations",
    "draw_credit_support",
    "extend_deadline",
    "issue_call_notice",
    "issue_default_notice",
    "lift_suspension",
    "record_default_event",
    "record_remedy",
    "record_will_not_remedy",
    "suspend",
]
