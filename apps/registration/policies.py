"""Policies for `apps.core.access.allow`. A view behind one still shows each user only what is theirs."""

from typing import Any

from apps.core.access import Visitor, operators
from apps.registration.models import Role


def members(visitor: Visitor) -> bool:
    return bool(_roles_of(visitor))


def administrators(visitor: Visitor) -> bool:
    return Role.ADMINISTRATOR in _roles_of(visitor)


def members_and_operators(visitor: Visitor) -> bool:
    return operators(visitor) or members(visitor)


def _roles_of(visitor: Any) -> set[str]:
    """Kept on the user, who is read afresh for each request, because a page and its menu ask several times."""
    if not visitor.is_authenticated:
        return set()
    if not hasattr(visitor, "roles_held"):
        visitor.roles_held = set(visitor.memberships.values_list("role", flat=True))
    return visitor.roles_held
