"""Every act, described once. Each has a page that shows its effect first, and an endpoint."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse

from apps.core import clock
from apps.core.access import Policy, operators
from apps.core.models import User
from apps.interventions.compensation import forms
from apps.interventions.compensation.selectors import matters
from apps.interventions.compensation.services import claiming, determining, fund, operating, referring
from apps.registration.policies import members_and_operators


@dataclass(frozen=True)
class Place:
    """Where acts are done: an address, its policy, the rows that a user may act on, and the page to go back to."""

    path: str
    policy: Policy
    page: str
    rows: Callable[[User], QuerySet[Any]] | None = None


@dataclass(frozen=True)
class Act:
    place: Place
    slug: str
    label: str
    service: Callable[..., Any]
    effect: str
    form: type[forms.ActForm] = forms.ActForm

    @property
    def name(self) -> str:
        return f"compensation-{self.slug}"

    @property
    def path(self) -> str:
        return f"{self.place.path}{self.slug}/"

    def subjects(self, user: User, pk: int | None) -> list[Any]:
        """The row acted on, if the act has one."""
        return [get_object_or_404(self.place.rows(user), pk=pk)] if self.place.rows else []

    def do(self, subjects: list[Any], arguments: dict[str, Any], user: User) -> Any:
        return self.service(*subjects, **arguments, at=clock.now(), by=user)

    def back(self, subjects: list[Any]) -> str:
        return reverse(self.place.page, args=[subject.pk for subject in subjects])


OFFICE = Place("operations/compensation/", operators, "compensation-office")
MATTER = Place("operations/compensation/<int:pk>/", operators, "compensation-matter", lambda user: matters.matters())
CLAIM = Place("operations/compensation/claims/<int:pk>/", operators, "compensation-claim", matters.claims_for)
ENTITLEMENT = Place(
    "operations/compensation/entitlements/<int:pk>/", operators, "compensation-entitlement", matters.entitlements_for
)
OWN_ENTITLEMENT = Place(
    "compensation/entitlements/<int:pk>/", members_and_operators, "compensation-entitlement", matters.entitlements_for
)
OWN_CLAIM = Place("compensation/claims/<int:pk>/", members_and_operators, "compensation-claim", matters.claims_for)
REFERRED_CLAIM = Place("expert/claims/<int:pk>/", matters.experts, "expert-claim", matters.claims_for)
REFERRAL = Place("expert/referrals/<int:pk>/", matters.experts, "expert-referral", matters.referrals_of)

ACTS = (
    Act(OWN_ENTITLEMENT, "lodge", "Lodge a claim", claiming.lodge,
        "You have one claim on each entitlement, and may withdraw it until it is decided or referred.",
        forms.ClaimForm),
    Act(OWN_CLAIM, "withdraw", "Withdraw the claim", claiming.withdraw,
        "You may claim again only while the time to claim lasts."),
    Act(OWN_CLAIM, "object", "Object to the nominee", referring.object_to_nominee,
        "If more than a quarter of those referred object, the Commission names the expert.", forms.ReasonsForm),
    Act(OWN_CLAIM, "submit", "Write to the expert", referring.submit,
        "Answer a question, ask to meet, or comment on the draft. The operator reads it too.", forms.TextForm),
    Act(CLAIM, "accept", "Accept the claim", claiming.accept,
        "The whole claim is paid, and recovered with the rest of the matter."),
    Act(CLAIM, "refer", "Refer to an expert", claiming.refer,
        "An independent expert then decides it. The claimant reads your reasons.", forms.ReferForm),
    Act(CLAIM, "determine", "Record the determination", claiming.record_determination,
        "The amount that the Commission or the panel determined is published and paid.", forms.DeterminationForm),
    Act(ENTITLEMENT, "price", "Have an expert price the service", operating.refer_price,
        "The price will apply to every direction for this service for a year (NER 3.15.7A)."),
    Act(ENTITLEMENT, "forfeit", "Record a court's finding", operating.forfeit,
        "The participant repays this compensation, and those who funded it are refunded (NER 3.15.10C(c)).",
        forms.ReasonsForm),
    Act(MATTER, "benefits", "Set the regional benefit", operating.set_benefits,
        "The matter's cost is shared among regions in these parts, which must come to 100%.", forms.BenefitsForm),
    Act(MATTER, "nominate", "Nominate an expert", referring.nominate,
        "The nominee is published, and those referred have 3 business days to object.", forms.NominateForm),
    Act(MATTER, "appoint", "Appoint the expert", referring.appoint,
        "The expert can then read the referred claims and their evidence.", forms.AppointForm),
    Act(OFFICE, "benchmark", "Publish a benchmark", operating.set_benchmark,
        "Suspensions that began from that day are worked out again with it.", forms.BenchmarkForm),
    Act(OFFICE, "error", "Declare a scheduling error", fund.declare_error,
        "It is published, and those dispatched in the period may claim on the fund. No price changes.",
        forms.ErrorForm),
    Act(OFFICE, "levy", "Start the yearly funding", fund.fund_year,
        "Generators pay up to $1,000,000 a year from today, renewed each 1 July, until the fund has $5,000,000."),
    Act(OFFICE, "movement", "Record a movement in the fund", fund.record_movement,
        "It is posted to the ledger against the bank.", forms.MovementForm),
    Act(REFERRED_CLAIM, "ask", "Ask for information", determining.ask,
        "The claimant has 10 business days to answer.", forms.TextForm),
    Act(REFERRED_CLAIM, "assess", "Assess the claim", determining.assess,
        "Only you see this until your next report delivers it.", forms.AssessmentForm),
    Act(REFERRAL, "draft", "Publish the draft report", determining.publish_draft,
        "Each claimant gets its draft assessment, and 15 business days for submissions.", forms.DraftForm),
    Act(REFERRAL, "final", "Publish the final report", determining.publish_final,
        "Your latest assessments become final and binding, and are paid.", forms.FinalForm),
)  # fmt: skip
