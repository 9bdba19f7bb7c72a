from apps.settlements.payments.services.paying import pay_out, release, withhold
from apps.settlements.payments.services.receipts import record_receipt, refund, reverse_receipt

__all__ = ["pay_out", "record_receipt", "refund", "release", "reverse_receipt", "withhold"]
