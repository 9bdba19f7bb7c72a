"""Reallocations between two participants (NER 3.15.11)."""
