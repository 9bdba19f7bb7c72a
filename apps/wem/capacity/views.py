from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core.access import allow
from apps.registration.policies import members_and_operators
from apps.wem.capacity import selectors
from apps.wem.rules import wem_time
from apps.wem.rules.capacity.shortfall import factor
from apps.wem.stem import asking
from apps.wem.stem.selectors import facilities_by_participant
from apps.wem.stem.views.public import day_context


@allow(members_and_operators)
def obligations(request: HttpRequest) -> HttpResponse:
    day = asking.day_asked(request)
    participant, participants = asking.participants_asked(request, day)
    context = day_context(day) | {"participant": participant, "participants": participants}
    if participant in participants:
        worked = selectors.workings(participant, day)
        plant = facilities_by_participant(day)[participant]
        context |= {
            "rows": [(wem_time.interval_start(day, number), terms) for number, terms in enumerate(worked, 1)],
            "plant": [(each, factor(each)) for each in plant if each.capacity_credits_mw or each.obligation_mw],
            "credits_mw": sum(each.capacity_credits_mw for each in plant),
            "largest_mw": max(terms.shortfall_mw for terms in worked),
            "unmet": sum(not terms.meets_obligation for terms in worked),
        }
    return render(request, "wem/capacity/obligations.html", context)
