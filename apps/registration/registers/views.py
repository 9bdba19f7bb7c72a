from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from apps.core import clock
from apps.core.access import allow, anyone
from apps.core.pages import ROWS_PER_PAGE, page_of
from apps.network import selectors as network
from apps.registration.registers import selectors
from apps.registration.registers.filters import ParticipantFilters, UnitFilters


@allow(anyone)
def participant_list(request: HttpRequest) -> HttpResponse:
    filters = ParticipantFilters(request.GET, selectors.participants(clock.now()))
    context = {
        "filters": filters.form,
        "page": page_of(request, filters.qs),
        "applicants": selectors.applicants()[:ROWS_PER_PAGE],
    }
    return render(request, "registration/participants.html", context)


@allow(anyone)
def participant_detail(request: HttpRequest, participant_id: str) -> HttpResponse:
    at = clock.now()
    participant = get_object_or_404(selectors.participants(at), id=participant_id)
    context = {
        "participant": participant,
        "units": selectors.units_held_from(participant, at),
        "history": selectors.participant_history(participant),
    }
    return render(request, "registration/participant.html", context)


@allow(anyone)
def unit_list(request: HttpRequest) -> HttpResponse:
    filters = UnitFilters(request.GET, selectors.units(clock.now()))
    return render(request, "registration/units.html", {"filters": filters.form, "page": page_of(request, filters.qs)})


@allow(anyone)
def unit_detail(request: HttpRequest, duid: str) -> HttpResponse:
    at = clock.now()
    version = get_object_or_404(selectors.units(at), unit=duid)
    context = {
        "version": version,
        "unit": version.unit,
        "facts": selectors.standing_facts(version),
        "loss_factors": network.loss_factors_at(at).get(version.connection_point_id),
        "history": selectors.unit_history(version.unit),
    }
    return render(request, "registration/unit.html", context)
