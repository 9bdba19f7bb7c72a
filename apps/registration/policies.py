"""Policies for `apps.core.access.allow`. A view behind one still shows each user only what is theirs."""

from apps.core.access import Visitor, operators
from apps.registration import selectors


def members(visitor: Visitor) -> bool:
    return selectors.participants_of(visitor).exists()


def administrators(visitor: Visitor) -> bool:
    return selectors.participants_administered_by(visitor).exists()


def members_and_operators(visitor: Visitor) -> bool:
    return operators(visitor) or members(visitor)
