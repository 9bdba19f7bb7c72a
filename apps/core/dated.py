"""Facts that hold for a period. A change adds a version; it never overwrites one."""

from datetime import datetime
from typing import Any, Self, TypeVar

from django.db import models
from django.db.models import F, Q

from apps.core import market_time
from apps.core.errors import Refused
from apps.core.transactions import one_at_a_time

DatedT = TypeVar("DatedT", bound="Dated")


class DatedQuerySet(models.QuerySet[DatedT]):
    def at(self, at: datetime) -> Self:
        """The versions that hold at an instant. A period excludes its end."""
        return self.filter(Q(valid_to_at=None) | Q(valid_to_at__gt=at), valid_from_at__lte=at)


class Dated(models.Model):
    valid_from_at = models.DateTimeField()
    valid_to_at = models.DateTimeField(null=True, blank=True)

    objects = DatedQuerySet.as_manager()

    class Meta:
        abstract = True


def one_version_at_a_time(name: str, *subject: str) -> list[models.BaseConstraint]:
    """The database constraints of a dated model whose `subject` fields say what each row is a version of."""
    ends_after_start = Q(valid_to_at=None) | Q(valid_to_at__gt=F("valid_from_at"))
    return [
        models.UniqueConstraint(fields=[*subject, "valid_from_at"], name=f"{name}_one_per_start"),
        models.CheckConstraint(condition=ends_after_start, name=f"{name}_ends_after_start"),
    ]


@one_at_a_time()
def add_version(model: type[DatedT], subject: dict[str, Any], valid_from_at: datetime, **facts: Any) -> DatedT:
    """Starts a new version. It cuts short the one in force, and lasts until the next one, if any."""
    versions = model._default_manager.filter(**subject)
    if versions.filter(valid_from_at=valid_from_at).exists():
        start = market_time.show(valid_from_at)
        raise Refused(f"A version already starts at {start}. Start the new one at another time.")
    following = versions.filter(valid_from_at__gt=valid_from_at).order_by("valid_from_at").first()
    in_force = Q(valid_to_at=None) | Q(valid_to_at__gt=valid_from_at)
    versions.filter(in_force, valid_from_at__lt=valid_from_at).update(valid_to_at=valid_from_at)
    valid_to_at = following.valid_from_at if following else None
    version = model(**subject, **facts, valid_from_at=valid_from_at, valid_to_at=valid_to_at)
    version.save()
    return version
