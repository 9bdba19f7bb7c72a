"""Reads each new row of a table of events once."""

from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.db.models import Max, Model, Q

from apps.bidding.models import Submission
from apps.bulletin.inbox.models import Bookmark
from apps.core.models import Notice

TABLES: tuple[type[Model], ...] = (Notice, Submission)
ROWS_PER_TURN = 200
GAPS_KEPT = 100


def open_all() -> None:
    """History from before the first alert is never read."""
    for table in TABLES:
        last_id = table._default_manager.aggregate(last=Max("pk"))["last"] or 0
        Bookmark.objects.get_or_create(table=table._meta.label, defaults={"last_id": last_id})


def read_new(table: type[Model], handle: Callable[[list[Any]], None]) -> None:
    """Hands over the ids not yet seen, and moves on in the same transaction.

    PostgreSQL can commit a lower id after a higher one, so ids that were skipped are looked for again.
    """
    bookmark = Bookmark.objects.filter(table=table._meta.label).first()
    if bookmark is None:
        return
    unseen = table._default_manager.filter(Q(pk__gt=bookmark.last_id) | Q(pk__in=bookmark.gaps))
    ids = list(unseen.order_by("pk").values_list("pk", flat=True)[:ROWS_PER_TURN])
    if not ids:
        return
    last_id = max(ids[-1], bookmark.last_id)
    passed = range(max(bookmark.last_id, last_id - ROWS_PER_TURN - GAPS_KEPT) + 1, last_id)
    gaps = sorted({*bookmark.gaps, *passed} - set(ids))[-GAPS_KEPT:]
    with transaction.atomic():
        if Bookmark.objects.filter(pk=bookmark.pk, last_id=bookmark.last_id).update(last_id=last_id, gaps=gaps):
            handle(ids)
