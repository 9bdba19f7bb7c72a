"""What may be done next in a case of default, and why anything else may not (NER 3.15.21)."""

from collections.abc import Callable, Collection
from datetime import datetime

from apps.core.errors import Problem
from apps.core.frozen import Frozen, Labelled
from apps.prudentials.rules.defaults import deadlines
from apps.registration.rules.categories import Category


class Act(Labelled):
    """The kinds of step on a case's timeline."""

    DEFAULT_EVENT = "default_event"
    DEFAULT_NOTICE = "default_notice"
    EXTENSION = "extension"
    DRAWING = "drawing"
    WILL_NOT_REMEDY = "will_not_remedy"
    REMEDY = "remedy"
    NON_SUSPENSION = "non_suspension"
    SUSPENSION = "suspension"
    DEREGISTRATION = "deregistration"
    LAST_RESORT = "last_resort"
    LIFTING = "lifting"

    @property
    def label(self) -> str:
        return super().label.replace("Non ", "Non-")


class Subsisting(Frozen, frozen=True):
    """A default event that has not been remedied. It has a deadline once a default notice names it."""

    deadline_at: datetime | None = None
    will_not_remedy: bool = False
    external_administration: bool = False

    def allows_suspension(self, at: datetime) -> bool:
        return self.will_not_remedy or (self.deadline_at is not None and at >= self.deadline_at)


class Standing(Frozen, frozen=True):
    """Where a case stands at `at`. `suspended` is what notices cover, and `barred` the part already in effect.

    `spared` are the categories under a non-suspension decision.
    """

    at: datetime
    events: tuple[Subsisting, ...]
    categories: frozenset[Category] = frozenset()
    suspended: frozenset[Category] = frozenset()
    barred: frozenset[Category] = frozenset()
    spared: frozenset[Category] = frozenset()

    @property
    def may_suspend(self) -> bool:
        return any(event.allows_suspension(self.at) for event in self.events)

    @property
    def administration_is_ripe(self) -> bool:
        return any(event.external_administration and event.allows_suspension(self.at) for event in self.events)

    @property
    def undecided(self) -> frozenset[Category]:
        """The categories that the operator must either suspend or spare (NER 3.15.21(c1))."""
        return self.categories - self.suspended - self.spared if self.administration_is_ripe else frozenset()

    @property
    def next_deadline_at(self) -> datetime | None:
        return min((event.deadline_at for event in self.events if event.deadline_at), default=None)


def extent_in_words(categories: Collection[Category]) -> str:
    if not categories or set(categories) == set(Category):
        return "all activities"
    return "its activities as " + " and ".join(category.label.lower() for category in sorted(categories))


def why_not(act: Act, standing: Standing) -> Problem | None:
    """None if the act is open."""
    if act in NEED_A_DEFAULT and not standing.events:
        return Problem("case", "No default subsists.", "3.15.21(b)")
    return OBJECTIONS[act](standing) if act in OBJECTIONS else None


def _unless(is_allowed: object, detail: str, paragraph: str) -> Problem | None:
    return None if is_allowed else Problem("case", detail, f"3.15.21{paragraph}")


def _default_notice(standing: Standing) -> Problem | None:
    unnamed = any(event.deadline_at is None for event in standing.events)
    return _unless(unnamed, "Every default has had its notice.", "(b)(1)")


def _extension(standing: Standing) -> Problem | None:
    return _unless(standing.next_deadline_at, "No default notice has set a deadline.", "(c)")


def _will_not_remedy(standing: Standing) -> Problem | None:
    return _unless(not all(event.will_not_remedy for event in standing.events), "This is already on record.", "(c)")


def _too_soon(standing: Standing) -> str:
    if standing.next_deadline_at is None:
        return "A default notice comes first, unless the participant says that it will not remedy."
    return f"The participant has until {deadlines.show(standing.next_deadline_at)} to remedy the default."


def _suspension(standing: Standing) -> Problem | None:
    if standing.suspended == set(Category):
        return Problem("case", "It is already suspended from all activities.", "3.15.21(g)")
    return _unless(standing.may_suspend or standing.spared, _too_soon(standing), "(c)")


def _non_suspension(standing: Standing) -> Problem | None:
    administered = tuple(event for event in standing.events if event.external_administration)
    if not administered:
        return Problem("case", "This is only for a default of external administration.", "3.15.21(c1)")
    if standing.suspended == set(Category):
        return Problem("case", "It is already suspended from all activities.", "3.15.21(c1)")
    return _unless(standing.administration_is_ripe, _too_soon(Standing(standing.at, administered)), "(c1)")


def _deregistration(standing: Standing) -> Problem | None:
    return _unless(standing.suspended, "A suspension notice comes first.", "(i)(3)")


def _last_resort(standing: Standing) -> Problem | None:
    return _unless(Category.CUSTOMER in standing.barred, "It is not suspended as a customer.", "(g)")


def _lifting(standing: Standing) -> Problem | None:
    if not standing.suspended:
        return Problem("case", "It is not suspended.", "3.15.21(e)")
    return _unless(not standing.events, "A default subsists. Each must be remedied first.", "(e)")


NEED_A_DEFAULT = set(Act) - {Act.DEFAULT_EVENT, Act.DEREGISTRATION, Act.LAST_RESORT, Act.LIFTING}
OBJECTIONS: dict[Act, Callable[[Standing], Problem | None]] = {
    Act.DEFAULT_NOTICE: _default_notice,
    Act.EXTENSION: _extension,
    Act.WILL_NOT_REMEDY: _will_not_remedy,
    Act.SUSPENSION: _suspension,
    Act.NON_SUSPENSION: _non_suspension,
    Act.DEREGISTRATION: _deregistration,
    Act.LAST_RESORT: _last_resort,
    Act.LIFTING: _lifting,
}
