"""The operator's acts. Each has a page and an endpoint, and can be rehearsed to show what it would publish."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from django.forms import Form
from django.http import HttpRequest
from rest_framework.request import Request

from apps.core import clock
from apps.core.access import user_of
from apps.core.acts import count_act, notices_issued, rehearsal
from apps.core.models import Notice
from apps.core.transactions import one_at_a_time
from apps.dispatch.pricing.services import reviews
from apps.interventions.prices import forms, services


class Act(NamedTuple):
    slug: str
    title: str
    about: str
    form: type[Form]
    service: Callable[..., object]

    def perform(self, request: HttpRequest | Request, given: Mapping[str, Any], *, preview: bool) -> list[Notice]:
        """The notices that it issues. A preview is undone."""
        count_act(request)
        user = user_of(request)
        with one_at_a_time(), rehearsal(when=preview), notices_issued() as issued:
            self.service(**given, at=clock.now(), by=user)
        return issued


ACTS = [
    Act(
        "shed-load",
        "Shed load",
        "The region's price is the market price cap from the next interval to be priced (NER 3.9.2(e)(1)).",
        forms.ShedForm,
        services.shed_load,
    ),
    Act(
        "restore-load",
        "Restore load",
        "The price stays at the cap until all load is restored.",
        forms.RestoreForm,
        services.restore_load,
    ),
    Act(
        "suspend",
        "Suspend the market",
        "It counts from the start of the interval under way (NER 3.14.4(c)).",
        forms.SuspendForm,
        services.suspend,
    ),
    Act(
        "suspension-pricing",
        "Change suspension pricing",
        "Use the schedule only while dispatch pricing is not practicable (NER 3.14.5(b), (d)).",
        forms.PricingForm,
        services.choose_pricing,
    ),
    Act(
        "resume",
        "Resume the market",
        "Participants are told when it resumes. Until then a new notice can move the time (NER 3.14.4(d)).",
        forms.ResumeForm,
        services.resume,
    ),
    Act(
        "suspension-report",
        "Report on a suspension",
        "It is published with the suspension's effect on prices (NER 3.14.3(d), 3.14.4(g)).",
        forms.SuspensionReportForm,
        services.report_suspension,
    ),
    Act(
        "flag",
        "Put an interval under review",
        "The interval before it must have been subject to review (NER 3.9.2B(c)).",
        forms.FlagForm,
        reviews.flag,
    ),
    Act(
        "accept",
        "Accept prices under review",
        "They become firm, and can no longer be replaced (NER 3.9.2B(d)).",
        forms.AcceptForm,
        reviews.accept,
    ),
    Act(
        "review-report",
        "Report on replaced prices",
        "It is published as soon as practicable after the replacement (NER 3.9.2B(g)).",
        forms.ReviewReportForm,
        reviews.report,
    ),
    Act(
        "index",
        "Index the cap and threshold",
        "Publish them by 28 February. They apply from 1 July (NER 3.9.4, 3.14.1).",
        forms.IndexationForm,
        services.publish_indexation,
    ),
]
