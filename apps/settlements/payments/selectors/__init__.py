from apps.settlements.payments.selectors.balances import Due, amounts_due, overdue

__all__ = ["Due", "amounts_due", "overdue"]
