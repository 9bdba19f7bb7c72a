from typing import Any
from urllib.parse import urlencode

import msgspec
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.pages import ROWS_PER_PAGE, page_of
from apps.prudentials.credit import selectors
from apps.prudentials.credit.acts import visible
from apps.prudentials.credit.models import Assessment, Deposit
from apps.prudentials.credit.services.checks import may_act_for
from apps.prudentials.exposure.selectors import position
from apps.registration.policies import members_and_operators
from apps.registration.selectors import participants_of


def about(request: HttpRequest, participant_id: str) -> dict[str, Any]:
    """What each of a participant's prudential pages shows at its top."""
    participant, at, user = visible(request, participant_id), clock.now(), user_of(request)
    return {
        "participant": participant,
        "at": at,
        "position": position(participant_id, at),
        "required": selectors.unmet(selectors.open_requirements().filter(participant=participant), at),
        "may_act": may_act_for(user, participant_id),
        "others": participants_of(user).exclude(pk=participant_id),
    }


@allow(members_and_operators)
def support(request: HttpRequest, participant_id: str) -> HttpResponse:
    context = about(request, participant_id)
    at, page = context["at"], page_of(request, selectors.instruments().filter(participant=participant_id))
    failings = selectors.provider_failings(at)
    context |= {
        "page": page,
        "instruments": [(each, selectors.status_of(each, failings, at)) for each in page],
        "deposits": Deposit.objects.filter(participant=participant_id)[:ROWS_PER_PAGE],
        "movements": selectors.deposit_entries(participant_id)[:ROWS_PER_PAGE],
        "drawings": selectors.drawings(participant_id)[:ROWS_PER_PAGE],
        "on_deposit": selectors.deposit_balance(participant_id),
    }
    return render(request, "prudentials/support.html", context)


def _as_query(assessment: Assessment) -> str:
    """Fills the form of a fresh assessment with the last."""
    provider = assessment.provider
    facts = {"name": provider.name, "participant": provider.participant_id} | msgspec.structs.asdict(
        assessment.standing
    )
    return urlencode({name: value for name, value in facts.items() if value})


@allow(operators)
def providers(request: HttpRequest) -> HttpResponse:
    at = clock.now()
    backed = selectors.backed_by_provider(at)
    rows = [
        {"assessment": found, "failings": failings, "backs": backed[key], "query": _as_query(found)}
        for key, (found, failings) in selectors.verdicts(at).items()
    ]
    instruments, deposits = selectors.waiting()
    context = {"providers": rows, "instruments": instruments, "deposits": deposits}
    return render(request, "prudentials/providers.html", context)
