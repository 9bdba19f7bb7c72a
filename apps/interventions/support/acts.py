"""Every act, as the pages and the API both offer it."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from rest_framework.serializers import Serializer

from apps.core.access import Policy, Visitor, operators
from apps.core.acts import rehearsal
from apps.core.models import User
from apps.interventions.support.api import requests as takes
from apps.interventions.support.models import Need
from apps.interventions.support.selectors import agreements as agreement_rows
from apps.interventions.support.selectors import programmes as programme_rows
from apps.interventions.support.selectors import tenders as tender_rows
from apps.interventions.support.services import (
    agreements,
    availability,
    awards,
    needs,
    negotiation,
    programmes,
    reports,
)
from apps.interventions.support.services.common import Done
from apps.registration.policies import members_and_operators
from apps.registration.selectors import participant_traded_for

SUBJECTS: dict[str, Callable[[User, datetime], QuerySet[Any]]] = {
    "needs": lambda user, at: Need.objects.all(),
    "tenders": tender_rows.visible_to,
    "agreements": lambda user, at: agreement_rows.visible_to(user),
    "tests": lambda user, at: programme_rows.visible_to(user),
}


class Act(NamedTuple):
    """It is done to one record of its `noun`, unless its slug is "new"."""

    area: str
    noun: str
    slug: str
    label: str
    service: Callable[..., Done]
    shape: type[Serializer] = takes.SupportActSerializer

    @property
    def route(self) -> str:
        record = "" if self.slug == "new" else "<int:pk>/"
        return f"{self.area}/support/{self.noun}/{record}{self.slug}/"

    @property
    def name(self) -> str:
        return f"support-{self.noun}-{self.slug}"

    @property
    def policy(self) -> Policy:
        return operators if self.area == "operations" else members_and_operators

    @property
    def description(self) -> str:
        return (self.service.__doc__ or "").strip()

    def subject(self, pk: int | None, user: User, at: datetime) -> Any:
        return None if pk is None else get_object_or_404(SUBJECTS[self.noun](user, at), pk=pk)

    def perform(self, subject: Any, values: dict[str, Any], *, preview: bool, at: datetime, by: User) -> Done:
        """A preview does it all and undoes it, so that its effect is exact."""
        is_operators_own = self.service is programmes.propose and by.is_operator
        if "participant" in self.shape().fields and not is_operators_own:
            values = values | {"participant": participant_traded_for(by, values.get("participant"))}
        with rehearsal(when=preview):
            return self.service(*([subject.pk] if subject else []), **values, at=at, by=by)


operator, party = partial(Act, "operations"), partial(Act, "contracts")
ACTS = (
    operator("needs", "new", "Publish a need", needs.publish_need, takes.NewSupportNeedSerializer),
    party("needs", "interest", "Express interest", needs.express_interest, takes.SupportNoteSerializer),
    operator("needs", "invite", "Invite tenders", needs.invite, takes.SupportInvitationSerializer),
    party("needs", "tender", "Lodge a tender", needs.lodge, takes.NewSupportTenderSerializer),
    operator("needs", "award", "Award and complete", awards.award, takes.SupportAwardSerializer),
    party("tenders", "withdraw", "Withdraw", needs.withdraw),
    operator("tenders", "set-aside", "Set aside", negotiation.set_aside, takes.SupportReasonSerializer),
    operator("tenders", "negotiate", "Give notice to negotiate", negotiation.give_notice),
    party("tenders", "terms", "Put new terms", negotiation.put_terms, takes.NewSupportTermsSerializer),
    party("tenders", "accept", "Accept the terms", negotiation.accept_terms, takes.SupportAcceptanceSerializer),
    party("tenders", "refer", "Refer to the Adviser", negotiation.refer),
    operator(
        "tenders", "determine", "Record the Adviser's terms", negotiation.determine, takes.NewSupportTermsSerializer
    ),
    operator("agreements", "instruct", "Instruct", agreements.instruct, takes.NewSupportInstructionSerializer),
    operator("agreements", "stand-down", "End an instruction", agreements.stand_down, takes.SupportStandDownSerializer),
    party(
        "agreements",
        "unavailable",
        "Declare unavailable",
        availability.declare_unavailable,
        takes.NewSupportUnavailabilitySerializer,
    ),
    party("agreements", "restore", "Declare available", availability.restore),
    operator("agreements", "test", "Require a test", availability.require_test, takes.SupportTestRequestSerializer),
    operator("agreements", "result", "Record the test", availability.record_test, takes.SupportTestResultSerializer),
    operator("agreements", "factors", "Set benefit factors", awards.set_factors, takes.NewBenefitFactorsSerializer),
    operator("agreements", "terminate", "Terminate", agreements.terminate, takes.SupportTerminationSerializer),
    party("tests", "new", "Propose an inter-network test", programmes.propose, takes.NewNetworkTestSerializer),
    operator("tests", "publish", "Publish the draft", programmes.publish_draft),
    party("tests", "comment", "Make a submission", programmes.comment, takes.SupportNoteSerializer),
    operator("tests", "approve", "Approve", programmes.approve),
    operator("tests", "amend", "Amend", programmes.amend, takes.NetworkTestAmendmentSerializer),
    party("tests", "cancel", "Cancel the test", programmes.cancel, takes.SupportReasonSerializer),
    operator("reports", "new", "Publish a yearly report", reports.publish, takes.NewSupportReportSerializer),
)


def links(noun: str, pk: int, slugs: list[str], visitor: Visitor) -> list[tuple[str, str]]:
    """The label and address of each of these acts that the visitor's role allows."""
    offered = (act for act in ACTS if act.noun == noun and act.slug in slugs and act.policy(visitor))
    return [(act.label, reverse(act.name, args=[pk])) for act in offered]
