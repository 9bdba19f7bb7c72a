"""The console's pages: choosing, writing and following a scenario."""

from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.core import clock, rates
from apps.core.access import allow, operators, user_of
from apps.core.errors import Refused
from apps.core.pages import page_of, refusal_as_message
from apps.sandbox.models import Demo, Progress, ScenarioRun
from apps.sandbox.rules import data
from apps.sandbox.rules.scenarios import scripts
from apps.sandbox.rules.scenarios.scripts import Script
from apps.sandbox.scenarios import library, running, selectors


class ScriptForm(forms.Form):
    text = forms.CharField(
        label="Scenario, in TOML", required=False, widget=forms.Textarea({"rows": 26, "spellcheck": "false"})
    )
    file = forms.FileField(label="Or a file, which takes the place of the text", required=False)


def script_or_404(name: str) -> Script:
    if (script := library.on_offer().get(name)) is None:
        raise Http404
    return script


@allow(operators)
def scenario_list(request: HttpRequest) -> HttpResponse:
    context = {
        "scripts": library.on_offer().values(),
        "built_in": library.BUILT_IN,
        "under_way": selectors.under_way(),
        "is_demo": Demo.objects.exists(),
        "page": page_of(request, ScenarioRun.objects.all()),
    }
    return render(request, "scenarios/list.html", context)


@allow(operators)
def scenario_detail(request: HttpRequest, name: str) -> HttpResponse:
    """Shows where the clock would jump to before it does."""
    script, at = script_or_404(name), clock.now()
    if request.method == "POST":
        with refusal_as_message(request):
            takes_operator_steps = request.POST.get("operator") != "person"
            return redirect(running.start(script, takes_operator_steps, at=at, by=user_of(request)))
    context = {
        "script": script,
        "opens_at": running.opening(script, at),
        "is_own": name not in library.BUILT_IN,
        "under_way": selectors.under_way(),
        "is_demo": Demo.objects.exists(),
    }
    return render(request, "scenarios/scenario.html", context)


@allow(operators)
def write(request: HttpRequest) -> HttpResponse:
    """`?from=NAME` begins with that scenario's text."""
    model = library.on_offer().get(request.GET.get("from", ""))
    form = ScriptForm(initial={"text": model.text if model else data.text("scenarios/example.toml")})
    faults: list[str] = []
    if request.method == "POST":
        rates.count(request, "scenarios", library.SAVES_PER_MINUTE)
        form = ScriptForm(request.POST, request.FILES)
    if form.is_valid():
        text, file = form.cleaned_data["text"], form.cleaned_data["file"]
        try:
            text = library.text_of(file.name, file) if file else text
            return redirect("scenario", library.save(text, at=clock.now(), by=user_of(request)).heading.name)
        except Refused as refusal:
            form, faults = ScriptForm(initial={"text": text}), str(refusal).splitlines()
    kinds = [(name, kind.is_operators, scripts.fields_of(kind)) for name, kind in scripts.KINDS.items()]
    return render(request, "scenarios/write.html", {"form": form, "faults": faults, "kinds": kinds})


@allow(operators)
@require_POST
def remove(request: HttpRequest, name: str) -> HttpResponse:
    with refusal_as_message(request):
        library.remove(name, at=clock.now(), by=user_of(request))
    return redirect("scenarios")


@allow(operators)
def run_detail(request: HttpRequest, run_id: int) -> HttpResponse:
    run = get_object_or_404(ScenarioRun, pk=run_id)
    if request.method == "POST":
        with refusal_as_message(request):
            running.stop(run.pk, at=clock.now(), by=user_of(request))
        return redirect(run)
    rows = list(run.steps.all())
    context: dict[str, Any] = {
        "run": run,
        "heading": scripts.read(run.text).heading,
        "rows": rows,
        "taken": sum(row.progress not in (Progress.WAITING, Progress.CANCELLED) for row in rows),
        "your_turn": selectors.left_to_a_person(run, clock.now()),
        "notices": selectors.notices_during(run),
        "prices": selectors.prices_during(run),
    }
    return render(request, "scenarios/run.html", context)
