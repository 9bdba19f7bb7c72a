"""The arithmetic of reserve contracts (NER 3.20, 3.15.9)."""
