"""The operator's page: the timetable, who has submitted, and the two acts."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from msgspec.structs import asdict

from apps.core.access import allow, operators
from apps.core.approvals import doors
from apps.core.forms import posted
from apps.core.pages import refusal_on
from apps.wem.stem import acts, asking, services
from apps.wem.stem.selectors import tables, times
from apps.wem.stem.views.public import day_context


@allow(operators)
@doors.page
def operate(request: HttpRequest) -> HttpResponse:
    day = asking.day_asked(request, times.next_day())
    extend = acts.ExtendForm(posted(request, "extend"), initial=asdict(times.delay_for(day)), auto_id="extend-%s")
    suspend = acts.SuspendForm(posted(request, "suspend"), auto_id="suspend-%s")
    context = day_context(day) | {"extend": extend, "suspend": suspend, "roll_call": tables.roll_call(day)}
    for form, service in ((extend, services.extend), (suspend, services.suspend)):
        if not form.is_valid():
            continue
        preview = "confirm" not in request.POST
        with refusal_on(form):
            notice = acts.perform(request, service, {"trading_date": day, **form.cleaned_data}, preview=preview)
            if not preview:
                messages.success(request, f"{notice.title}. Participants have been told in notice {notice.number}.")
                return redirect(f"{request.path}?trading_date={day}")
            context |= {"confirming": form, "act": request.POST["act"], "effect": f"{notice.title}.\n{notice.body}"}
    return render(request, "wem/stem/operate.html", context)
