"""Contribution factors for regulation (NER 3.15.6A(j), (k))."""
