"""Trading amounts, billing runs, statements, payments and the ledger (NER 3.15, 3.6.5)."""
