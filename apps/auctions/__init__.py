"""Settlements residue auctions (NER 3.18, 3.13.5A)."""
