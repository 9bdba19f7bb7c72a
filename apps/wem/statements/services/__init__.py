from apps.wem.statements.services.contracts import record_contract, withdraw_contract
from apps.wem.statements.services.issuing import settle, settle_month, settle_week
from apps.wem.statements.services.paying import record_payment

__all__ = ["record_contract", "record_payment", "settle", "settle_month", "settle_week", "withdraw_contract"]
