"""Suspension, what follows from it, and its lifting (NER 3.15.21(c) to (i))."""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.urls import reverse

from apps.core import inbox, market_time
from apps.core.approvals import gate
from apps.core.errors import Invalid, Problem
from apps.core.models import MarketRole, Notice, NoticeKind, User
from apps.core.notices import services as notices
from apps.core.transactions import one_at_a_time
from apps.metering.services import standing as meters
from apps.prudentials.defaults.models import CaseStep, DefaultCase
from apps.prudentials.defaults.selectors import cases, failures
from apps.prudentials.defaults.services import steps
from apps.prudentials.rules.defaults.procedure import Act, extent_in_words
from apps.registration import acting, suspensions
from apps.registration.models import Participant
from apps.registration.rules.categories import Category
from apps.settlements.reallocations import services as reallocations

LONGEST_DELAY = timedelta(days=30)


@gate.act("participant.suspend", title="Suspend {participant_id}", effect=lambda step: step.text.splitlines())
def suspend(
    participant_id: str,
    reason: str,
    categories: Collection[Category] = (),
    from_at: datetime | None = None,
    *,
    at: datetime,
    by: User | None,
) -> CaseStep:
    """Issues a suspension notice: for all activities unless categories are named, and from now unless a time is."""
    acting.check_operator(by)
    case, standing = steps.begin(Act.SUSPENSION, participant_id, at)
    reason, from_at = steps.written(reason, "reason"), from_at or at
    _check_categories(
        categories, (standing.categories if standing.may_suspend else standing.spared) - standing.suspended
    )
    if not standing.may_suspend and not categories:
        categories = standing.spared
    if not at <= from_at <= at + LONGEST_DELAY:
        raise Invalid([Problem("from_at", f"Choose a time from now to {LONGEST_DELAY.days} days on.", "3.15.21(g)")])
    suspensions.suspend(participant_id, categories, from_at, at=at, by=by)
    announcement = (
        f"{_named(case)} is suspended from {extent_in_words(categories)} from {market_time.show(from_at)} market time, "
        "and may not trade to that extent until the suspension is lifted (NER 3.15.21(g))."
    )
    notice = _publish(case, f"{participant_id} is suspended", announcement, at=at, by=by)
    lines = [announcement, f"Reason: {reason}"]
    if duids := suspensions.units_within({participant_id: set(categories or Category)}, from_at):
        lines.append(f"Bids for {', '.join(sorted(duids))} are refused, and those in force are not dispatched.")
    lines.append("This is announced in public, without the reason, and copied to the regulator and all participants.")
    _alert_if_undecided(case, at)
    extent = sorted(categories)
    step = steps.add_step(case, Act.SUSPENSION, "\n".join(lines), at=at, by=by, categories=extent, public_notice=notice)
    regulators = User.objects.filter(market_role=MarketRole.REGULATOR, is_active=True)
    inbox.send(
        regulators, f"Suspension notice to {participant_id}", step.text, notice.link, f"suspension-{step.pk}", at
    )
    return step


@one_at_a_time()
def decide_not_to_suspend(
    participant_id: str,
    conditions: str = "",
    categories: Collection[Category] = (),
    administrator_consents: bool = False,
    *,
    at: datetime,
    by: User | None,
) -> CaseStep:
    """Lets a participant under external administration trade on: in the categories named, or all not suspended."""
    acting.check_operator(by)
    case, standing = steps.begin(Act.NON_SUSPENSION, participant_id, at)
    if not administrator_consents:
        detail = "The administrator must consent, and undertake that the participant will meet its liabilities."
        raise Invalid([Problem("administrator_consents", detail, "3.15.21(c2)(1)")])
    trading = standing.categories - standing.suspended
    _check_categories(categories, trading)
    spared = sorted(categories or trading)
    if not spared:
        raise Invalid([Problem("categories", "Every category that it holds is suspended.", "3.15.21(c1)")])
    announcement = (
        f"{_named(case)} is in default through external administration. The operator has decided under "
        f"NER 3.15.21(c2) not to suspend it from {extent_in_words(spared)}. It may still be suspended at once if it "
        "breaks a condition, defaults again, or is not expected to meet its liabilities (NER 3.15.21(c6))."
    )
    terms = steps.written(conditions, "conditions") if conditions.strip() else "none"
    notice = _publish(case, f"Decision not to suspend {participant_id}", announcement, at=at, by=by)
    text = f"{announcement}\nConditions: {terms}\nThis is announced in public, without the conditions."
    step = steps.add_step(case, Act.NON_SUSPENSION, text, at=at, by=by, categories=spared, public_notice=notice)
    _alert_if_undecided(case, at)
    return step


@one_at_a_time()
def deregister_reallocations(participant_id: str, *, at: datetime, by: User | None) -> CaseStep:
    """Stops every reallocation to which a suspended participant is a party (NER 3.15.21(i)(3))."""
    acting.check_operator(by)
    case, _ = steps.begin(Act.DEREGISTRATION, participant_id, at)
    stopped = reallocations.deregister_all(participant_id, f"{participant_id} is suspended.", at=at, by=by)
    numbers = ", ".join(str(each.pk) for each in stopped) or "none"
    text = f"Reallocations deregistered: {numbers}. Any request still pending is refused (NER 3.15.21(i)(3))."
    return steps.add_step(case, Act.DEREGISTRATION, text, at=at, by=by)


@one_at_a_time()
def appoint_last_resort(participant_id: str, retailer_id: str, *, at: datetime, by: User | None) -> CaseStep:
    """Hands a suspended customer's meters to a retailer of last resort, from now. Lifting does not hand them back."""
    acting.check_operator(by)
    case, _ = steps.begin(Act.LAST_RESORT, participant_id, at)
    if not cases.retailers(at).filter(pk=retailer_id).exists():
        raise Invalid(
            [Problem("retailer_id", "Name a participant that is registered as a customer and not suspended.")]
        )
    moved = meters.transfer_all(participant_id, retailer_id, at, at=at, by=by)
    if not moved:
        raise Invalid([Problem("case", f"{participant_id} is responsible for no customer's meter.")])
    text = (
        f"{retailer_id}, as retailer of last resort, takes over the customers of {participant_id} "
        f"from {market_time.show(market_time.interval_ending_by(at))} market time, and pays for their energy from then."
    )
    notice = _publish(case, f"{retailer_id} takes over the customers of {participant_id}", text, at=at, by=by)
    return steps.add_step(
        case, Act.LAST_RESORT, f"{text}\nMeters moved: {moved:,}.", at=at, by=by, public_notice=notice
    )


@one_at_a_time()
def lift_suspension(participant_id: str, *, at: datetime, by: User | None) -> CaseStep:
    """Lets the participant trade again and closes the case, once no default subsists (NER 3.15.21(e))."""
    acting.check_operator(by)
    case, _ = steps.begin(Act.LIFTING, participant_id, at)
    if unraised := [each for each in failures.present(at).values() if each.participant == participant_id]:
        raise Invalid([Problem("case", f"A default subsists. {each.detail}", "3.15.21(e)") for each in unraised])
    suspensions.lift(participant_id, at=at, by=by)
    steps.close(case, at)
    text = f"The suspension of {_named(case)} is lifted from {market_time.show(at)} market time. It may trade again."
    notice = _publish(case, f"The suspension of {participant_id} is lifted", text, at=at, by=by)
    text += "\nIts bids in force are dispatched again, and the case is closed."
    return steps.add_step(case, Act.LIFTING, text, at=at, by=by, public_notice=notice)


def _check_categories(named: Collection[Category], allowed: frozenset[Category]) -> None:
    if not set(named) <= allowed:
        choices = ", ".join(category.label.lower() for category in sorted(allowed)) or "none"
        raise Invalid([Problem("categories", f"The categories open to this are: {choices}.")])


def _named(case: DefaultCase) -> str:
    return f"{case.participant.name} ({case.participant_id})"


def _alert_if_undecided(case: DefaultCase, at: datetime) -> None:
    steps.withdraw_alert(case, at)
    if undecided := cases.standing(case, at).undecided:
        message = (
            f"Decide whether to suspend {case.participant_id} from {extent_in_words(undecided)} (NER 3.15.21(c1))."
        )
        steps.alert(case, message, at)


def _publish(case: DefaultCase, title: str, body: str, *, at: datetime, by: User | None) -> Notice:
    """A market notice that follows the case's last, with a copy to every other participant (NER 3.15.21(d), (f))."""
    last = case.steps.exclude(public_notice=None).last()
    link = reverse("participant", args=[case.participant_id])
    earlier = last.public_notice if last else None
    notice = notices.issue(NoticeKind.SETTLEMENTS, title, body, at=at, by=by, refers_to=earlier, link=link)
    others = Participant.objects.exclude(pk=case.participant_id)
    readers = User.objects.filter(memberships__participant__in=others, is_active=True).distinct()
    inbox.send(readers, title, body, link, f"default-notice-{notice.number}", at)
    return notice
