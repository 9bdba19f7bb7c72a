"""Records that files are published."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.urls import reverse

from apps.bulletin.reports.models import Publication
from apps.core import alerts, clock, market_time


@transaction.atomic
def publish(files: Sequence[Publication], *, at: datetime) -> None:
    """A name that is taken keeps its file. A sandbox's clock can outrun any worker, so its files are not late."""
    is_live = not clock.state().sandbox
    for file in files:
        file.published_at, file.was_late = at, is_live and at > file.due_at
    Publication.objects.bulk_create(files, ignore_conflicts=True)
    if late := next((file for file in files if file.was_late), None):
        message = f"{late.name} was due at {market_time.show(late.due_at)}, and was published late (NER {late.clause})."
        alerts.raise_alert("published-late", message, at=at, link=reverse("publications") + "?was_late=true")


@transaction.atomic
def publish_editions(files: Sequence[Publication], *, at: datetime) -> None:
    """Each takes over its name from the edition before, unless it is made from the very same things."""
    current = Publication.objects.filter(name__in=[file.name for file in files], is_superseded=False)
    before = {file.name: _makings(file) for file in current}
    changed = [file for file in files if before.get(file.name) != _makings(file)]
    current.filter(name__in=[file.name for file in changed]).update(is_superseded=True)
    publish(changed, at=at)


def _makings(file: Publication) -> tuple[object, ...]:
    return file.until_at, file.revision, file.sources
