"""The categories in which a participant may register, and the units that each allows (NER chapter 2)."""

from apps.core.frozen import Labelled


class Category(Labelled):
    GENERATOR = "generator"
    CUSTOMER = "customer"
    BIDIRECTIONAL_PROVIDER = "bidirectional_provider"
    ANCILLARY_SERVICE_PROVIDER = "ancillary_service_provider"
    SMALL_GENERATION_AGGREGATOR = "small_generation_aggregator"
    NETWORK_SERVICE_PROVIDER = "network_service_provider"
    TRADER = "trader"
