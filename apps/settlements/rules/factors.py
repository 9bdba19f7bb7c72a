"""Who pays for regulation (NER 3.15.6A(i), (j))."""

from decimal import Decimal

from apps.core.frozen import Frozen


class ContributionFactors(Frozen, frozen=True):
    """Shares of the need for regulation, by region. `residual` is that of customers with no telemetry.

    With none published, the whole cost is the residual's.
    """

    metered: dict[str, dict[str, Decimal]] = {}  # by region, then participant
    residual: dict[str, Decimal] = {}
