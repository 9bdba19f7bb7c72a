"""What keeps an issued run, its statements and their lines from changing."""

from collections.abc import Iterable
from typing import Any, ClassVar, TypeVar

from django.db import models

from apps.core.records import Unchangeable

PartT = TypeVar("PartT", bound="Sealable")


class SealableQuerySet(models.QuerySet[PartT]):
    def update(self, **changes: Any) -> int:
        self.refuse_if_sealed()
        return super().update(**changes)

    def delete(self) -> tuple[int, dict[str, int]]:
        self.refuse_if_sealed()
        return super().delete()

    def bulk_create(self, objs: Iterable[PartT], *args: Any, **options: Any) -> list[PartT]:
        parts = list(objs)
        self.model.refuse_if_parents_sealed(parts)
        return super().bulk_create(parts, *args, **options)

    def refuse_if_sealed(self) -> None:
        if self.filter(**{f"{self.model.path_to_seal}__gt": ""}).exists():
            raise Unchangeable(f"An issued {self.model.__name__} never changes.")


class Sealable(models.Model):
    """A billing run, or a part of one. `path_to_seal` is the lookup from it to the run's seal."""

    path_to_seal: ClassVar[str] = "seal"

    objects = SealableQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        SealableQuerySet(type(self)).filter(pk=self.pk).refuse_if_sealed()
        self.refuse_if_parents_sealed([self])
        super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        SealableQuerySet(type(self)).filter(pk=self.pk).refuse_if_sealed()
        return super().delete(*args, **options)

    @classmethod
    def refuse_if_parents_sealed(cls, parts: Iterable["Sealable"]) -> None:
        parent, has_parent, _ = cls.path_to_seal.partition("__")
        if has_parent:
            parent_model: Any = cls._meta.get_field(parent).related_model
            parent_model.objects.filter(pk__in={getattr(part, f"{parent}_id") for part in parts}).refuse_if_sealed()
