"""The reliability and emergency reserve trader (NER 3.20, 3.15.9)."""
