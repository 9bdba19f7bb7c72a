"""A participant's day in the STEM."""

from collections import defaultdict
from decimal import Decimal

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core.access import allow
from apps.registration.policies import members_and_operators
from apps.wem.stem import asking, selectors
from apps.wem.stem.models import SubmissionKind
from apps.wem.stem.selectors import submissions, tables
from apps.wem.stem.views.public import day_context


@allow(members_and_operators)
def position(request: HttpRequest) -> HttpResponse:
    day = asking.day_asked(request)
    participant, participants = asking.participants_asked(request, day)
    context = day_context(day) | {"participant": participant, "participants": participants}
    if participant in participants:
        number = asking.number_asked(request) or 1
        contracts: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
        for sale in tables.contracts(participant, day):
            contracts[sale["seller"], sale["buyer"]] += sale["mwh"]
        context |= {
            "rows": list(
                zip(tables.positions(participant, day), selectors.capabilities(participant, day), strict=True)
            ),
            "applying": [
                row
                for kind in SubmissionKind
                for row in submissions.applying(kind, day, participant).get(participant, [])
            ],
            "curves": selectors.submission_in_force(participant, day).ranges,
            "contracts": list(contracts.items()),
            "chosen": tables.interval(day, number),
            "orders": tables.orders(day, number, participant),
        }
    return render(request, "wem/stem/position.html", context)
