"""A service's arguments as JSON, and back again by its type hints."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, get_type_hints

import msgspec
from django.db.models import Model

from apps.core.errors import Refused


def named(service: Callable[..., Any], *args: Any, **keywords: Any) -> dict[str, Any]:
    """All of them by name, with defaults, so that a later release's defaults cannot change a request."""
    bound = inspect.signature(service).bind(*args, **keywords)
    bound.apply_defaults()
    return dict(bound.arguments)


def stored(given: Mapping[str, Any]) -> dict[str, Any]:
    return msgspec.json.decode(msgspec.json.encode(dict(given), enc_hook=_key_of, order="deterministic"))


def restored(service: Callable[..., Any], kept: Mapping[str, Any]) -> dict[str, Any]:
    hints = get_type_hints(service)
    return {name: msgspec.convert(value, hints[name], dec_hook=_row_of) for name, value in kept.items()}


def _key_of(value: object) -> Any:
    if isinstance(value, Model):
        return value.pk
    raise TypeError(f"A request cannot hold a {type(value).__name__}.")


def _row_of(model: Any, key: Any) -> Model:
    if row := model._default_manager.filter(pk=key).first():
        return row
    raise Refused(f"Its {model._meta.verbose_name} no longer exists.")
