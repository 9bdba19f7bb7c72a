"""The arithmetic of mandatory restrictions (NER 3.12A, 3.15.10B)."""
