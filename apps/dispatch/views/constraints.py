"""Pages for reading and writing constraints and sets."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from apps.core import clock, market_time
from apps.core.access import allow, anyone, operators, user_of
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.dispatch.constraint_filters import EquationFilters, SetFilters
from apps.dispatch.forms.constraints import ConstraintForm, SetForm
from apps.dispatch.models import ConstraintSet
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.rules.equations import functions
from apps.dispatch.rules.requirements import GLOBAL_SET
from apps.dispatch.selectors import constraint_studies, constraints, residues
from apps.dispatch.services import constraints as writing
from apps.dispatch.services import requirements

DEFINING_FIELDS = ("description", "equation", "penalty_factor", "fallback_rhs")


@allow(anyone)
def published(request: HttpRequest) -> HttpResponse:
    """NER 3.8.13. It shows no values, which could give away a unit's bid."""
    now = clock.now()
    filters = EquationFilters(request.GET, constraints.equations_in_force(now))
    unfinished_sets = constraints.unfinished_invocations(now).values("constraint_set")
    context = {
        "invocations": constraints.unfinished_invocations(now),
        "sets": constraints.sets_in_force(now).filter(constraint_set__in=unfinished_sets),
        "clamps": residues.clamps_at(constraints.current_start(now)),
        "filters": filters.form,
        "page": page_of(request, filters.qs),
    }
    return render(request, "dispatch/constraints/published.html", context)


@allow(operators)
def equation_list(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    filters = EquationFilters(request.GET, constraints.equations(now))
    page = page_of(request, filters.qs)
    last = constraint_studies.last_solved(now)
    outcomes = last[1].constraints if last else {}
    context = {
        "filters": filters.form,
        "page": page,
        "rows": [(version, outcomes.get(version.constraint_id)) for version in page],
        "interval_end": last[0].interval_end if last else None,
        "lacks_requirements": not ConstraintSet.objects.filter(id=GLOBAL_SET).exists(),
    }
    return render(request, "dispatch/constraints/equations.html", context)


@allow(operators)
def edit_equation(request: HttpRequest, constraint_id: str = "") -> HttpResponse:
    now = clock.now()
    versions = list(constraints.versions_of(constraint_id))
    if constraint_id and not versions:
        raise Http404
    initial = {}
    if versions:
        initial = {field: getattr(versions[0], field) for field in DEFINING_FIELDS}
        initial |= {"id": constraint_id, "based_on": versions[0].number}
    form = ConstraintForm(request.POST or None, initial=initial)
    if form.is_valid():
        with refusal_on(form):
            given = dict(form.cleaned_data)
            dates = {name: given.pop(name) for name in ("valid_from_at", "based_on")}
            version = writing.write(Definition(**given), **dates, at=now, by=user_of(request))
            messages.success(request, f"Version {version.number} holds from {market_time.show(version.valid_from_at)}.")
            return redirect("constraint", version.constraint_id)
    context = {
        "form": form,
        "constraint_id": constraint_id,
        "versions": versions,
        "sets": constraints.sets(now).filter(constraints=constraint_id),
        "earliest": constraints.earliest_change(now),
        "functions": {"Left-hand side": functions.LEFT.values(), "Right-hand side": functions.RIGHT.values()},
        "names": {kind: sorted(names) for kind, names in constraint_studies.known_names().items()},
    }
    return render(request, "dispatch/constraints/equation.html", context)


@allow(operators)
def set_list(request: HttpRequest) -> HttpResponse:
    filters = SetFilters(request.GET, constraints.sets(clock.now()))
    context = {"filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "dispatch/constraints/sets.html", context)


@allow(operators)
def edit_set(request: HttpRequest, set_id: str = "") -> HttpResponse:
    now = clock.now()
    versions = list(constraints.set_versions_of(set_id))
    if set_id and not versions:
        raise Http404
    initial: dict[str, object] = {"constraints": request.GET.get("with", "")}
    if versions:
        members = "\n".join(versions[0].member_ids)
        initial = {"id": set_id, "description": versions[0].description, "based_on": versions[0].number}
        initial["constraints"] = members
    form = SetForm(request.POST or None, initial=initial)
    if form.is_valid():
        with refusal_on(form):
            given = dict(form.cleaned_data)
            contents = [given.pop(name) for name in ("id", "description", "constraints")]
            version = writing.write_set(*contents, **given, at=now, by=user_of(request))
            messages.success(request, f"Version {version.number} holds from {market_time.show(version.valid_from_at)}.")
            return redirect("constraint-set", version.constraint_set_id)
    earliest = constraints.earliest_change(now)
    context = {
        "form": form,
        "set_id": set_id,
        "versions": versions,
        "earliest": earliest,
        "definitions": constraints.held_by(set_id, earliest),
        "invocations": constraints.unfinished_invocations(now).filter(constraint_set=set_id),
    }
    return render(request, "dispatch/constraints/set.html", context)


@allow(operators)
@require_POST
def add_standard_requirements(request: HttpRequest) -> HttpResponse:
    with refusal_as_message(request):
        set_ids = requirements.add_standard(at=clock.now(), by=user_of(request))
        messages.success(request, f"Wrote {', '.join(set_ids)}, and invoked {GLOBAL_SET}.")
    return redirect("constraints")
