from datetime import datetime

from django.db import transaction

from apps.core import audit, broadcast
from apps.core.errors import Invalid, Problem
from apps.core.models import Notice, NoticeKind, User
from apps.core.notices.serializers import NoticeSerializer
from apps.core.records import last_number
from apps.core.transactions import hold_prices_and_notices

TOPIC = "notices"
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
    cancels: bool = False,
    region: str = "",
    link: str = "",
) -> Notice:
    """Publishes a notice under the next number. One that updates or cancels another `refers_to` it.

    Numbers have no gaps, and notices become visible in their order.
    """
    if problems := problems_in(kind, title, body):
        raise Invalid(problems)
    hold_prices_and_notices()
    content = {"kind": kind, "title": title, "body": body, "region": region, "link": link}
    notice = Notice.objects.create(
        number=last_number(Notice) + 1, **content, refers_to=refers_to, cancels=cancels, issued_at=at
    )
    audit.record("notice.issued", notice.number, at=at, by=by, title=title)
    broadcast.publish(TOPIC, dict(NoticeSerializer(notice).data))
    return notice


def problems_in(kind: str, title: str, body: str) -> list[Problem]:
    problems = [
        Problem(name, f"Write 1 to {LONGEST[name]:,} characters.")
        for name, text in {"title": title, "body": body}.items()
        if not text.strip() or len(text) > LONGEST[name]
    ]
    if kind not in NoticeKind.values:
        problems.append(Problem("kind", f"Choose from {', '.join(NoticeKind.values)}."))
    return problems
