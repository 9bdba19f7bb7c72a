"""Inter-network tests, from proposal to result (NER 5.7.7, 3.13.13)."""

from collections.abc import Sequence
from datetime import datetime
from typing import TypedDict

from django.db.models import F

from apps.core import alerts
from apps.core.errors import Invalid, Problem
from apps.core.market_time import show
from apps.core.models import NoticeKind, User
from apps.core.notices import services as notices
from apps.core.periods import period_problems
from apps.core.transactions import one_at_a_time
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.selectors.constraints import earliest_change
from apps.dispatch.selectors.equipment import provider_ids
from apps.interventions.rules.support import programmes as rules
from apps.interventions.support.models import Programme, Stage
from apps.interventions.support.selectors.programmes import flows_since, results, stages_of, unmeasured
from apps.interventions.support.services import holds
from apps.interventions.support.services.common import Done, check_acts_for, done, prose, refuse
from apps.network.models import Interconnector
from apps.network.selectors import interconnectors_at
from apps.registration.acting import check_operator

TEST_PENALTY = 2  # times the price cap: above any bid, but it gives way to security (NER 5.7.7(s)(1))
MOST_STAGES = 24
Status = Programme.Status


class Planned(TypedDict):
    start_at: datetime
    end_at: datetime
    flow_mw: float


@one_at_a_time()
def propose(
    *,
    interconnector: str,
    purpose: str,
    stages: Sequence[Planned],
    participant: str = "",
    at: datetime,
    by: User | None,
) -> Done:
    """A network provider or, with no participant, the operator submits a draft programme (NER 5.7.7(m), (n))."""
    if participant:
        check_acts_for(by, participant)
        if participant not in provider_ids(at):
            refuse("participant", f"{participant} is not a network service provider.", "5.7.7(a)")
    else:
        check_operator(by)
    _check_stages(interconnector, stages, at)
    programme = Programme(
        proponent_id=participant or None,
        interconnector_id=interconnector,
        purpose=prose("purpose", purpose),
        proposed_at=at,
    )
    _check_notice(programme, stages[0]["start_at"], at)
    programme.save()
    Stage.objects.bulk_create(Stage(programme=programme, **stage) for stage in stages)
    text = f"{programme} is proposed, and waits for the operator to publish its draft."
    alerts.raise_alert(_alert_key(programme), text, at=at, link=programme.get_absolute_url())
    return done("network_test.proposed", programme, f"{text}\n{_plan(programme)}", at, by)


@one_at_a_time()
def publish_draft(programme_id: int, *, at: datetime, by: User | None) -> Done:
    """Publishes the draft, and invites submissions for 14 days (NER 5.7.7(p))."""
    check_operator(by)
    programme = _locked(programme_id, Status.PROPOSED)
    _check_notice(programme, stages_of(programme)[0].start_at, at)
    programme.status, programme.submissions_close_at = Status.CONSULTING, rules.submissions_close(at)
    text = f"{programme.purpose}\n{_plan(programme)}\nSubmissions close at {show(programme.submissions_close_at)}."
    return _announced(programme, "draft_published", text, at, by)


@one_at_a_time()
def comment(programme_id: int, participant: str, note: str, *, at: datetime, by: User | None) -> Done:
    """Makes a written submission on a draft, which the operator reads (NER 5.7.7(p))."""
    check_acts_for(by, participant)
    programme = _locked(programme_id, Status.CONSULTING)
    if programme.submissions_close_at and at >= programme.submissions_close_at:
        refuse("note", f"Submissions closed at {show(programme.submissions_close_at)}.", "5.7.7(p)(2)")
    programme.submissions.create(participant_id=participant, note=prose("note", note), at=at)
    return done("network_test.submission_made", programme, f"{participant}'s submission goes to the operator.", at, by)


@one_at_a_time()
def approve(programme_id: int, *, at: datetime, by: User | None) -> Done:
    """Determines and publishes the programme, and schedules its constraints (NER 5.7.7(r), (t), (ac))."""
    check_operator(by)
    programme = _locked(programme_id, Status.CONSULTING)
    if programme.submissions_close_at and at < programme.submissions_close_at:
        refuse("programme", f"Submissions are open until {show(programme.submissions_close_at)}.", "5.7.7(p)")
    programme.status, programme.approved_at = Status.APPROVED, at
    _check_notice(programme, stages_of(programme)[0].start_at, at)
    _schedule(programme, at, by)
    return _announced(programme, "approved", f"{programme.purpose}\n{_plan(programme)}", at, by)


@one_at_a_time()
def amend(programme_id: int, stages: Sequence[Planned], reason: str, *, at: datetime, by: User | None) -> Done:
    """Replaces all that is still to come, and publishes the change (NER 3.13.13(b), (d))."""
    check_operator(by)
    programme = _locked(programme_id, Status.PROPOSED, Status.CONSULTING, Status.APPROVED)
    _check_stages(programme.interconnector_id, stages, at)
    _check_notice(programme, stages[0]["start_at"], at)
    _drop_the_rest(programme, at, by)
    Stage.objects.bulk_create(Stage(programme=programme, **stage) for stage in stages)
    if programme.approved_at:
        _schedule(programme, at, by)
    return _announced(programme, "amended", f"{prose('reason', reason)}\n{_plan(programme)}", at, by)


@one_at_a_time()
def cancel(programme_id: int, reason: str, *, at: datetime, by: User | None) -> Done:
    """Declines, cancels or stops a test (NER 5.7.7(ad)). Its proponent may withdraw it until it is approved."""
    programme = _locked(programme_id, Status.PROPOSED, Status.CONSULTING, Status.APPROVED)
    if programme.proponent_id and not programme.approved_at:
        check_acts_for(by, programme.proponent_id, or_operator=True)
    else:
        check_operator(by)
    programme.status, programme.cancellation = Status.CANCELLED, prose("reason", reason)
    _drop_the_rest(programme, at, by)
    text = f"No flow is held from {show(earliest_change(at))}. {programme.cancellation}"
    return _announced(programme, "cancelled", text, at, by)


@one_at_a_time()
def measure(stage: Stage, at: datetime) -> bool:
    """Records more of a stage's actual flow, if there is any. After the last stage it publishes the results."""
    programme = Programme.objects.select_for_update().get(pk=stage.programme_id)
    stage.refresh_from_db()
    read = flows_since(stage)
    if read is None:
        return False
    stage.measured_to_at, flows_mw = read
    stage.measured_mw += flows_mw
    stage.save()
    if programme.status == Status.APPROVED and not unmeasured().filter(programme=programme).exists():
        programme.status = Status.COMPLETED
        _announced(programme, "completed", "\n".join(each.in_words for each in results(programme)), at, None)
    return True


def _locked(programme_id: int, *statuses: str) -> Programme:
    programme = Programme.objects.select_for_update().get(pk=programme_id)
    if programme.status not in statuses:
        refuse("programme", f"This cannot be done to a test whose status is {programme.status}.", "5.7.7")
    return programme


def _check_stages(interconnector: str, stages: Sequence[Planned], at: datetime) -> None:
    line = next((each for each in interconnectors_at(at) if each.id == interconnector), None)
    if line is None:
        refuse("interconnector", f'There is no interconnector "{interconnector}".')
    if not 1 <= len(stages) <= MOST_STAGES:
        refuse("stages", f"Give 1 to {MOST_STAGES} stages.")
    earliest = earliest_change(at)
    for number, stage in enumerate(stages, 1):
        problems = period_problems(earliest, start_at=stage["start_at"], end_at=stage["end_at"])
        if not line.min_mw <= stage["flow_mw"] <= line.max_mw:
            problems.append(Problem("flow_mw", f"{line.id} is rated from {line.min_mw:g} to {line.max_mw:g} MW."))
        if problems:
            raise Invalid([Problem("stages", f"Stage {number}: {each.detail}") for each in problems])
        earliest = stage["end_at"]


def _check_notice(programme: Programme, start_at: datetime, at: datetime) -> None:
    """Refuses a start that leaves too little time for the steps that remain."""
    if programme.approved_at:
        earliest = rules.earliest_after_approval(programme.approved_at)
    else:
        earliest = rules.earliest_after_approval(max(at, programme.submissions_close_at or rules.submissions_close(at)))
    limits = [(earliest, "5.7.7(t)")]
    if not programme.proponent_id:
        limits.append((rules.earliest_for_operator(programme.proposed_at), "5.7.7(n)"))
    earliest, clause = max(limits)
    if start_at < earliest:
        refuse("stages", f"With the notice required, the test cannot start before {show(earliest)}.", clause)


def _schedule(programme: Programme, at: datetime, by: User | None) -> None:
    Interconnector.objects.select_for_update(no_key=True).get(pk=programme.interconnector_id)  # one test at a time
    held = Stage.objects.filter(programme__interconnector=programme.interconnector_id).exclude(invocation=None)
    for stage in stages_of(programme).filter(invocation=None):
        clashes = held.filter(start_at__lt=stage.end_at, end_at__gt=stage.start_at).exclude(end_at=F("start_at"))
        if clash := clashes.first():
            refuse("stages", f"{clash.programme} already holds the flow from {show(clash.start_at)}.")
        equation = f'flow("{programme.interconnector_id}") = {stage.flow_mw:.3f}'
        definition = Definition(f"TEST_{programme.pk}_{stage.pk}", str(programme), equation, TEST_PENALTY)
        stage.invocation, stage.measured_to_at = holds.schedule(definition, stage, at, by), stage.start_at
        stage.save()


def _drop_the_rest(programme: Programme, at: datetime, by: User | None) -> None:
    """A draft's stages were never held, so they go whole."""
    from_at = earliest_change(at)
    for stage in stages_of(programme):
        holds.cut_short(stage, from_at if stage.invocation_id else stage.start_at, at, by)


def _plan(programme: Programme) -> str:
    return "\n".join(
        f"{each.flow_mw:,.1f} MW from {show(each.start_at)} to {show(each.end_at)}." for each in stages_of(programme)
    )


def _alert_key(programme: Programme) -> str:
    return f"network-test:{programme.pk}"


def _announced(programme: Programme, event: str, text: str, at: datetime, by: User | None) -> Done:
    """Saves it and, once its draft is public, issues a notice that refers to the one before."""
    if programme.submissions_close_at:
        programme.notice = notices.issue(
            NoticeKind.POWER_SYSTEM,
            f"{programme}: {event.replace('_', ' ')}",
            text,
            refers_to=programme.notice,
            cancels=programme.status == Status.CANCELLED,
            link=programme.get_absolute_url(),
            at=at,
            by=by,
        )
    if programme.status != Status.PROPOSED:
        alerts.withdraw(_alert_key(programme), at=at)
    programme.save()
    return done(f"network_test.{event}", programme, text, at, by, tell=[programme.proponent_id])
