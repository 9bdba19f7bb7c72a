"""The categories in which a participant may register, and the units that each allows (NER chapter 2)."""

from apps.core.frozen import Labelled
from apps.core.products import UnitKind
from apps.registration.rules.classification import THRESHOLD_MW
from apps.registration.rules.units import Capability, Schedule


class Category(Labelled):
    GENERATOR = "generator"
    CUSTOMER = "customer"
    BIDIRECTIONAL_PROVIDER = "bidirectional_provider"
    ANCILLARY_SERVICE_PROVIDER = "ancillary_service_provider"
    SMALL_GENERATION_AGGREGATOR = "small_generation_aggregator"
    NETWORK_SERVICE_PROVIDER = "network_service_provider"
    TRADER = "trader"


PURPOSES = {
    Category.GENERATOR: "generating units",
    Category.CUSTOMER: "buying at the spot price, as a retailer does, and loads that bid",
    Category.BIDIRECTIONAL_PROVIDER: "batteries and other bi-directional units",
    Category.ANCILLARY_SERVICE_PROVIDER: "non-scheduled plant that offers FCAS alone",
    Category.SMALL_GENERATION_AGGREGATOR: f"non-scheduled generating units under {THRESHOLD_MW} MW, without FCAS",
    Category.NETWORK_SERVICE_PROVIDER: "networks, and links that bid",
    Category.TRADER: "financial dealings, with no plant",
}
USUAL_HOLDER = {
    UnitKind.GENERATOR: Category.GENERATOR,
    UnitKind.LOAD: Category.CUSTOMER,
    UnitKind.BIDIRECTIONAL: Category.BIDIRECTIONAL_PROVIDER,
    UnitKind.LINK: Category.NETWORK_SERVICE_PROVIDER,
}


def holders(kind: UnitKind, schedule: Schedule, capability: Capability) -> set[Category]:
    """The categories, any one of which lets a participant hold such a unit and so bid it."""
    categories = {USUAL_HOLDER[kind]}
    if schedule != Schedule.NON_SCHEDULED or kind == UnitKind.LINK:
        return categories
    if capability.fcas_mw:
        categories.add(Category.ANCILLARY_SERVICE_PROVIDER)
    elif kind == UnitKind.GENERATOR and capability.generation_mw < THRESHOLD_MW:
        categories.add(Category.SMALL_GENERATION_AGGREGATOR)
    return categories
