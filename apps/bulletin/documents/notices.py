"""Notices that an operator writes."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from apps.core.errors import Conflict, Invalid, Problem
from apps.core.frozen import Frozen
from apps.core.models import Notice, User
from apps.core.notices import selectors, services
from apps.core.transactions import one_at_a_time
from apps.network import selectors as network

NOTICES_PER_MINUTE = 30
REPEAT_WINDOW = timedelta(minutes=30)
LONGEST_LINK = 200
OWN_PAGE = re.compile(r"/(?!/)[\w\-./?&=%#:+~]*", re.ASCII)


class Draft(Frozen, frozen=True):
    kind: str
    title: str
    body: str
    region: str = ""
    link: str = ""
    refers_to: int | None = None
    cancels: bool = False


def preview(draft: Draft, *, at: datetime) -> Notice:
    """The notice as it would be issued, unsaved. Whatever issuing would refuse is refused here."""
    earlier = selectors.notices().filter(number=draft.refers_to or 0).first()
    problems = [*services.problems_in(draft.kind, draft.title, draft.body), *_problems(draft, earlier)]
    if problems:
        raise Invalid(problems)
    content = {"kind": draft.kind, "title": draft.title, "body": draft.body, "region": draft.region}
    recent = selectors.notices().filter(issued_at__gt=at - REPEAT_WINDOW)
    if same := recent.filter(**content, refers_to=earlier, cancels=draft.cancels).first():
        raise Conflict(f"This has just been issued, as notice {same.number}.")
    return Notice(**content, link=draft.link, refers_to=earlier, cancels=draft.cancels, issued_at=at)


@one_at_a_time()
def write(draft: Draft, *, at: datetime, by: User | None) -> Notice:
    earlier = preview(draft, at=at).refers_to
    return services.issue(
        draft.kind,
        draft.title,
        draft.body,
        region=draft.region,
        link=draft.link,
        refers_to=earlier,
        cancels=draft.cancels,
        at=at,
        by=by,
    )


def _problems(draft: Draft, earlier: Notice | None) -> Iterator[Problem]:
    regions = network.region_ids()
    if draft.region and draft.region not in regions:
        yield Problem("region", f"Choose from {', '.join(regions)}, or leave it blank for the whole market.")
    if draft.link and (len(draft.link) > LONGEST_LINK or not OWN_PAGE.fullmatch(draft.link)):
        yield Problem("link", f"Give a page of this site, such as /documents/1/, in up to {LONGEST_LINK} characters.")
    if draft.refers_to is not None and earlier is None:
        yield Problem("refers_to", f"There is no notice {draft.refers_to}.")
    if draft.cancels and draft.refers_to is None:
        yield Problem("refers_to", "Give the number of the notice to cancel.")
    if earlier and (cancellation := selectors.cancellation(earlier)):
        yield Problem("refers_to", f"Notice {earlier.number} was cancelled by notice {cancellation.number}.")
