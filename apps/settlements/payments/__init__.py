"""Payments, overdue interest and shortfalls (NER 3.15.16, 3.15.17, 3.15.22 to 3.15.25)."""
