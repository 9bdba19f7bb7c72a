"""The arithmetic of directions (NER 3.8.14, 3.13.6A)."""
