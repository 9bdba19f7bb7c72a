"""Disputes about statements (NER 3.15.18)."""
