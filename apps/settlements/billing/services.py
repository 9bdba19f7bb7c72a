"""What other apps, pages and the API may ask of billing."""

from apps.settlements.billing.drafting import hold, make_run, order_special_revision
from apps.settlements.billing.issuing import issue
from apps.settlements.billing.working import recalculate

__all__ = ["hold", "issue", "make_run", "order_special_revision", "recalculate"]
