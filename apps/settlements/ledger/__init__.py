"""The double-entry, append-only ledger. A positive balance is owed by the market; cash held is negative."""
