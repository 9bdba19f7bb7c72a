"""Removes rows that are past keeping, as each app's `retention` module states."""

from datetime import datetime
from functools import cache
from importlib import import_module
from typing import Any

from django.apps import apps
from django.db import transaction
from django.db.models import PROTECT, DateTimeField, Exists, Model, OuterRef, QuerySet
from django.db.models.deletion import get_candidate_relations_to_delete
from django.utils.module_loading import module_has_submodule

from apps.core import market_time
from apps.core.retention import Keep

BATCH = 100


@cache
def stated() -> dict[type[Model], Keep]:
    modules = [
        f"{app.name}.retention" for app in apps.get_app_configs() if module_has_submodule(app.module, "retention")
    ]
    statements = [getattr(import_module(module), "RETENTION", {}) for module in modules]
    return {apps.get_model(label): keep for statement in statements for label, keep in statement.items()}


def expired(model: type[Model], keep: Keep, since: datetime) -> QuerySet[Any]:
    """`since` is the time from which the rule's age is counted back. A dated row has until the end of its day."""
    cutoff = market_time.in_market_time(since - keep.age)
    rows = model._base_manager.filter(**{f"{keep.dated_by}__lt": cutoff if _is_timed(model, keep) else cutoff.date()})
    for relation in relations_to(model):
        if relation.on_delete is PROTECT:
            holders = relation.related_model._base_manager.filter(**{relation.field.name: OuterRef("pk")})
            rows = rows.filter(~Exists(holders))
    return rows.filter(keep.only(cutoff)) if keep.only else rows


def remove_batch(model: type[Model], keep: Keep, since: datetime) -> int:
    keys = list(expired(model, keep, since).order_by().values_list("pk", flat=True)[:BATCH])
    if keys:
        with transaction.atomic():
            model._base_manager.filter(pk__in=keys).only("pk").delete()
    return len(keys)


def relations_to(model: type[Model]) -> list[Any]:
    return list(get_candidate_relations_to_delete(model._meta))


def _is_timed(model: Any, keep: Keep) -> bool:
    *path, last = keep.dated_by.split("__")
    for step in path:
        model = model._meta.get_field(step).related_model
    return isinstance(model._meta.get_field(last), DateTimeField)
