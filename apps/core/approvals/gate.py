"""What services use to put an act under a switch. The package's docstring shows how."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from apps.core import acts
from apps.core.approvals import arguments, filing, selectors
from apps.core.approvals.models import ApprovalRequest, Status
from apps.core.approvals.models import Kind as Kind
from apps.core.errors import Conflict, Refused
from apps.core.models import User
from apps.core.trail.signing import digest_of
from apps.core.transactions import one_at_a_time

Given = ParamSpec("Given")
ResultT = TypeVar("ResultT")

_is_approved = ContextVar("is_approved", default=False)
_is_within_act = ContextVar("is_within_act", default=False)


class NeedsApproval(Refused):
    """The outermost registered act turns this into a request. With none, it is a plain refusal."""

    def __init__(self, kind: Kind) -> None:
        super().__init__(f"This needs a second operator's approval: {kind.label.lower()}.")
        self.kind = kind


class AwaitsApproval(Exception):
    """The act is sound and has not been done. It is no refusal, so a form does not show it as an error."""

    def __init__(self, request: ApprovalRequest) -> None:
        super().__init__(f"Nothing is done yet: request {request.pk} awaits approval.")
        self.request = request


@dataclass(frozen=True)
class Act:
    name: str
    service: Callable[..., Any]
    title: str | Callable[..., str]
    effect: Callable[[Any], list[str]] | None
    lasts: timedelta
    is_exact: bool

    def run(self, given: Mapping[str, Any], at: datetime, by: User | None) -> list[str]:
        """Gives the effect."""
        if self.effect:
            return self.effect(self.service(**given, at=at, by=by))
        with acts.notices_issued() as issued:
            self.service(**given, at=at, by=by)
        return [line for notice in issued for line in (notice.title, *notice.body.splitlines()) if line]

    def draft(self, kind: Kind, given: Mapping[str, Any], at: datetime, by: User | None) -> ApprovalRequest:
        """The rehearsal is of the arguments as they are stored, since those are what approval will run."""
        kept = arguments.stored(given)
        with acts.rehearsal():
            effect = self.run(arguments.restored(self.service, kept), at, by)
        return ApprovalRequest(
            kind=kind,
            act=self.name,
            title=self.title.format(**given) if isinstance(self.title, str) else self.title(**given),
            arguments=kept,
            digest=digest_of([self.name, kept]),
            effect=effect,
            requester=by,
            requested_at=at,
            lapses_at=at + self.lasts,
        )


ACTS: dict[str, Act] = {}


def require(kind: Kind) -> None:
    """Stops here if the switch is on, unless the act under way is approved or only rehearsed."""
    if not (_is_approved.get() or acts.is_rehearsing()) and selectors.is_on(kind):
        raise NeedsApproval(kind)


def act(
    name: str,
    *,
    title: str | Callable[..., str],
    effect: Callable[[Any], list[str]] | None = None,
    lasts: timedelta = timedelta(days=1),
    is_exact: bool = False,
) -> Callable[[Callable[Given, ResultT]], Callable[Given, ResultT]]:
    """Registers a service. `title` takes its arguments. One that `is_exact` fails if its effect has changed."""

    def register(service: Callable[Given, ResultT]) -> Callable[Given, ResultT]:
        registered = ACTS[name] = Act(name, service, title, effect, lasts, is_exact)

        @wraps(service)
        def gated(*args: Given.args, **keywords: Given.kwargs) -> ResultT:
            try:
                with _setting(_is_within_act), one_at_a_time():
                    return service(*args, **keywords)
            except NeedsApproval as need:
                if _is_within_act.get():
                    raise
                given = arguments.named(service, *args, **keywords)
                at, by = given.pop("at"), given.pop("by")
                raise AwaitsApproval(filing.file(registered.draft(need.kind, given, at, by))) from None

        return gated

    return register


def was_asked(name: str, **given: Any) -> bool:
    """Whether just this act is with the operators, or has been turned down, so that a job need not ask again."""
    asked = selectors.requests().filter(digest=digest_of([name, arguments.stored(given)]))
    return asked.exclude(status=Status.LAPSED).exists()


@one_at_a_time()
def perform(request: ApprovalRequest, *, at: datetime) -> None:
    """Only for `services.approve`."""
    registered = ACTS.get(request.act)
    if registered is None:
        raise Refused("This release has no such act.")
    with _setting(_is_approved):
        effect = registered.run(arguments.restored(registered.service, request.arguments), at, request.requester)
    if registered.is_exact and effect != request.effect:
        raise Conflict("Its effect is no longer the one that was shown.")


@contextmanager
def _setting(flag: ContextVar[bool]) -> Iterator[None]:
    token = flag.set(True)
    try:
        yield
    finally:
        flag.reset(token)
