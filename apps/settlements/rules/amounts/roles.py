"""Classifies a market point by its unit, or else by the categories of its participant (NER 3.15.3)."""

from collections.abc import Set

from apps.core.products import UnitKind
from apps.registration.rules.categories import Category
from apps.settlements.rules.amounts.inputs import Role

BY_KIND = {UnitKind.LOAD: Role.CUSTOMER, UnitKind.BIDIRECTIONAL: Role.TWO_WAY, UnitKind.LINK: Role.LINK}
WITHOUT_A_UNIT = {
    Category.CUSTOMER: Role.CUSTOMER,
    Category.SMALL_GENERATION_AGGREGATOR: Role.TWO_WAY,
    Category.BIDIRECTIONAL_PROVIDER: Role.TWO_WAY,
}


def role_of(kind: UnitKind | None, categories: Set[Category]) -> Role:
    if kind is None:
        return next((role for category, role in WITHOUT_A_UNIT.items() if category in categories), Role.CUSTOMER)
    if kind == UnitKind.GENERATOR:
        is_aggregated = Category.SMALL_GENERATION_AGGREGATOR in categories and Category.GENERATOR not in categories
        return Role.TWO_WAY if is_aggregated else Role.GENERATOR
    return BY_KIND[kind]
