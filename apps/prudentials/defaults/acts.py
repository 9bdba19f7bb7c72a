"""The acts on a case, as the page and the API both offer them."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple

from rest_framework.serializers import Serializer

from apps.core.acts import rehearsal
from apps.core.errors import Conflict
from apps.core.models import User
from apps.prudentials.defaults import forms, services
from apps.prudentials.defaults.api import serializers
from apps.prudentials.defaults.models import CaseStep, DefaultCase
from apps.prudentials.defaults.selectors import cases
from apps.prudentials.rules.defaults.procedure import Act, why_not
from apps.registration import selectors as registration


class Offer(NamedTuple):
    act: Act
    label: str
    service: Callable[..., CaseStep]
    form: type[forms.ActForm] = forms.ActForm
    serializer: type[Serializer] = serializers.DefaultActSerializer

    @property
    def slug(self) -> str:
        return self.act.replace("_", "-")

    @property
    def is_for_participant(self) -> bool:
        return self.act == Act.WILL_NOT_REMEDY

    def perform(self, case: DefaultCase, values: dict[str, Any], *, preview: bool, at: datetime, by: User) -> CaseStep:
        if case.closed_at:
            raise Conflict(f"{case} is closed.")
        with rehearsal(when=preview):
            return self.service(case.participant_id, **values, at=at, by=by)


class NextAct(NamedTuple):
    offer: Offer
    why_not: str


OFFERS = (
    Offer(Act.DEFAULT_NOTICE, "Issue a default notice", services.issue_default_notice),
    Offer(
        Act.DRAWING,
        "Draw on credit support",
        services.draw_credit_support,
        forms.DrawingForm,
        serializers.DefaultDrawingSerializer,
    ),
    Offer(
        Act.EXTENSION,
        "Agree a later deadline",
        services.extend_deadline,
        forms.ExtensionForm,
        serializers.DefaultExtensionSerializer,
    ),
    Offer(
        Act.WILL_NOT_REMEDY,
        "Record that remedy is unlikely",
        services.record_will_not_remedy,
        forms.WillNotRemedyForm,
        serializers.WillNotRemedySerializer,
    ),
    Offer(Act.REMEDY, "Record a remedy", services.record_remedy, forms.RemedyForm, serializers.DefaultRemedySerializer),
    Offer(
        Act.SUSPENSION,
        "Issue a suspension notice",
        services.suspend,
        forms.SuspensionForm,
        serializers.SuspensionNoticeSerializer,
    ),
    Offer(
        Act.NON_SUSPENSION,
        "Decide not to suspend",
        services.decide_not_to_suspend,
        forms.NonSuspensionForm,
        serializers.NonSuspensionSerializer,
    ),
    Offer(Act.DEREGISTRATION, "Deregister its reallocations", services.deregister_reallocations),
    Offer(
        Act.LAST_RESORT,
        "Name a retailer of last resort",
        services.appoint_last_resort,
        forms.LastResortForm,
        serializers.LastResortSerializer,
    ),
    Offer(Act.LIFTING, "Lift the suspension", services.lift_suspension),
    Offer(
        Act.DEFAULT_EVENT,
        "Record another default",
        services.record_default_event,
        forms.EventForm,
        serializers.RecordedDefaultSerializer,
    ),
)


def next_acts(case: DefaultCase, user: User, at: datetime) -> list[NextAct]:
    """The acts that are this user's to do, each with the reason if it cannot be done yet."""
    if case.closed_at or not (user.is_operator or case.participant_id in registration.trading_participant_ids(user)):
        return []
    standing = cases.standing(case, at)
    problems = {each: why_not(each.act, standing) for each in OFFERS if user.is_operator or each.is_for_participant}
    return [NextAct(offer, problem.message if problem else "") for offer, problem in problems.items()]
