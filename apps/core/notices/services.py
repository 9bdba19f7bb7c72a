from datetime import datetime

from django.db import transaction

from apps.core import audit
from apps.core.errors import Invalid, Problem
from apps.core.models import Notice, NoticeKind, User

LONGEST = {"title": 200, "body": 20_000}


@transaction.atomic
def issue(
    kind: str,
    title: str,
    body: str,
    *,
    at: datetime,
    by: User | None,
    refers_to: Notice | None = None,
    region: str = "",
    link: str = "",
) -> Notice:
    """Publishes a notice under the next number. One that updates or cancels another `refers_to` it."""
    problems = [
        Problem(name, f"Write 1 to {LONGEST[name]:,} characters.")
        for name, text in {"title": title, "body": body}.items()
        if not text.strip() or len(text) > LONGEST[name]
    ]
    if kind not in NoticeKind.values:
        problems.append(Problem("kind", f"Choose from {', '.join(NoticeKind.values)}."))
    if problems:
        raise Invalid(problems)
    notice = Notice.objects.create(
        kind=kind, title=title, body=body, region=region, link=link, refers_to=refers_to, issued_at=at
    )
    audit.record("notice.issued", notice.number, at=at, by=by, title=title)
    return notice
